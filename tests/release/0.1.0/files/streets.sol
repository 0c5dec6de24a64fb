Format: bnp-carp 1
Route #1: ["Mill","Market",3] ["School","Park",13] ["Park","Château",14] ["Château","Station",11] ["Town Hall","Bridge",4] ["Bridge","Mill",1]
Route #2: ["Market","Town Hall",7] ["Town Hall","Station",8] ["Station","Quay",5] ["Quay","Bridge",2]
Route #3: ["Church","Farm",9] ["Farm","School",12] ["School","Market",10] ["Market","Church",6]
Walk #1: "Depot" "Mill" "Market" "School" "Park" "Château" "Station" "Town Hall" "Bridge" "Mill" "Depot"
Walk #2: "Depot" "Market" "Town Hall" "Station" "Quay" "Bridge" "Mill" "Depot"
Walk #3: "Depot" "Church" "Farm" "School" "Market" "Church" "Depot"
Cost 4840
