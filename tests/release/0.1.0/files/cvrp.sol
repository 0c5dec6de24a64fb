Route #1: 3
Route #2: 7 4 20 5 12 18
Route #3: 11 2 15 10 14
Route #4: 13 17 9 8 6
Route #5: 19 16 1
Cost 554
