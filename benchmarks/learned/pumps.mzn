% Neighbouring pumps share demands for flow and for head. Keep the fastest pump slow.
% Learn: --predicate pump
% Sizes: 15 25 35
int: n;
array[1..n] of int: demand = [50 + (137 * i * i + 31 * i) mod 301 | i in 1..n];
array[1..n] of int: lift = [50 + (53 * i * i * i + 29 * i) mod 401 | i in 1..n];

% The characteristic curve of a centrifugal pump.
predicate pump(var 0..1000: speed, var 0..1000: flow, var 0..1200: head) =
  1000 * head <= speed * speed + speed * flow - 2 * flow * flow;

array[1..n] of var 0..1000: speed;
array[1..n] of var 0..1000: flow;
array[1..n] of var 0..1200: head;
constraint forall(i in 1..n)(
  pump(speed[i], flow[i], head[i]) /\ flow[i] + flow[i mod n + 1] >= demand[i] /\
  head[i] + head[i mod n + 1] >= 2 * lift[i]);
solve minimize max(speed);
