Format: bnp-carp 1
Route #1: ["Mill","Bridge",1] ["Bridge","Quay",2] ["Quay","Station",5] ["Station","Château",11] ["Château","Park",14] ["Park","School",13]
Route #2: ["Bridge","Town Hall",4] ["Town Hall","Station",8] ["Town Hall","Market",7] ["Market","Mill",3]
Route #3: ["Church","Market",6] ["Market","School",10] ["School","Farm",12] ["Farm","Church",9]
Walk #1: "Depot" "Mill" "Bridge" "Quay" "Station" "Château" "Park" "School" "Market" "Depot"
Walk #2: "Depot" "Mill" "Bridge" "Town Hall" "Station" "Town Hall" "Market" "Mill" "Depot"
Walk #3: "Depot" "Church" "Market" "School" "Farm" "Church" "Depot"
Cost 4840
