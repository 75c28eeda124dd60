predicate adaptive_cumulative(array[int] of var int: s, array[int] of var int: d,
                              array[int] of var int: r, array[int] of var bool: present,
                              var int: b);
