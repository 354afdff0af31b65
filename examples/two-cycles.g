# A cycle of three a edges and a cycle of two b edges, which share vertex 0.
0 1 a
1 2 a
2 0 a
0 3 b
3 0 b
