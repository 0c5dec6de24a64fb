Route #1: 1 16 19
Route #2: 3
Route #3: 6 8 9 17 13
Route #4: 7 4 20 5 12 18
Route #5: 14 10 15 2 11
Cost 554
