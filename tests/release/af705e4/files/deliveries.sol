Route #1: 3 2 1 10 11
Route #2: 7 8 9 14
Route #3: 13 6 5 4 12
Cost 68.181
