graph [ directed 1 node [ id 0 label "A&amp;" Latitude 1 Longitude 2 ] node [ id 1 x [ y 1 ] ] edge [ source 0 target 1 weight 2 ] ]
