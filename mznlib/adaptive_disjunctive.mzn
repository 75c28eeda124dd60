predicate adaptive_disjunctive(array[int] of var int: s, array[int] of var int: d,
                               array[int] of var bool: present, bool: strict);
