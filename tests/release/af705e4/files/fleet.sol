Route #1: 3 4 5 13
Route #2: 12 2
Route #3:
Route #4: 9 10 11 15
Route #5: 14 6 8
Cost 281.1246
