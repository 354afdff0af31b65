input raw a
raw text call_i 1
constant text call_i 2
text trimmed a
trimmed query ret_i 1
trimmed banner ret_i 2
1  