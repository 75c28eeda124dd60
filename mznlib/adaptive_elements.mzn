% The set has the items that are present, and nothing else.
predicate adaptive_elements(array[int] of var int: xs, array[int] of var bool: present,
                            var set of int: s);
