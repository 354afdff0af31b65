# Value flow in a small program. Each line is an edge: FROM TO LABEL [CALL SITE]
#
#   fn trim(text) { return trimmed }
#   raw = input;  query = trim(raw);  banner = trim(constant)
input raw assign
raw text call 1
constant text call 2
text trimmed assign
trimmed query return 1
trimmed banner return 2
1  