Creator "arithprop"
Version 1
graph
[
  directed 1
  arithprop 1
  objective "[&quot;distinct&quot;, [3, 0], false]"
  node
  [
    id 0
    name "x"
    domain "0..100"
  ]
  node
  [
    id 1
    name "café &amp; <b> &quot;q&quot;"
    domain "-3..inf"
  ]
  node
  [
    id 2
    name "007"
    domain "{1, 5}"
  ]
  node
  [
    id 3
    name "f"
    domain "{16, 30, 44}"
  ]
  node
  [
    id 4
    name "unused"
    domain "-inf..inf"
  ]
  node
  [
    id 5
    name "y"
    domain "-inf..9"
  ]
  edge
  [
    source 0
    target 5
    weight "1"
    form "y - x <= c"
    table ""
    priority 0
    constraint 0
  ]
  edge
  [
    source 0
    target 5
    weight "2"
    form "y - x < c"
    table ""
    priority 2
    constraint 1
  ]
  edge
  [
    source 0
    target 5
    weight "3"
    form "y - x >= c"
    table ""
    priority 0
    constraint 2
  ]
  edge
  [
    source 0
    target 5
    weight "4"
    form "y - x > c"
    table ""
    priority 0
    constraint 3
  ]
  edge
  [
    source 0
    target 5
    weight "5"
    form "y - x = c"
    table ""
    priority 0
    constraint 4
  ]
  edge
  [
    source 0
    target 5
    weight "6"
    form "y - x != c"
    table ""
    priority 0
    constraint 5
  ]
  edge
  [
    source 0
    target 5
    weight "7"
    form "x + y <= c"
    table ""
    priority 0
    constraint 6
  ]
  edge
  [
    source 0
    target 5
    weight "8"
    form "x + y < c"
    table ""
    priority 2
    constraint 7
  ]
  edge
  [
    source 0
    target 5
    weight "9"
    form "x + y >= c"
    table ""
    priority 0
    constraint 8
  ]
  edge
  [
    source 0
    target 5
    weight "10"
    form "x + y > c"
    table ""
    priority 0
    constraint 9
  ]
  edge
  [
    source 0
    target 5
    weight "11"
    form "x + y = c"
    table ""
    priority 0
    constraint 10
  ]
  edge
  [
    source 0
    target 5
    weight "12"
    form "x + y != c"
    table ""
    priority 0
    constraint 11
  ]
  edge
  [
    source 0
    target 5
    weight "13"
    form "abs(y - x) <= c"
    table ""
    priority 0
    constraint 12
  ]
  edge
  [
    source 0
    target 5
    weight "14"
    form "abs(y - x) < c"
    table ""
    priority 2
    constraint 13
  ]
  edge
  [
    source 0
    target 5
    weight "15"
    form "abs(y - x) >= c"
    table ""
    priority 0
    constraint 14
  ]
  edge
  [
    source 0
    target 5
    weight "16"
    form "abs(y - x) > c"
    table ""
    priority 0
    constraint 15
  ]
  edge
  [
    source 0
    target 5
    weight "17"
    form "abs(y - x) = c"
    table ""
    priority 0
    constraint 16
  ]
  edge
  [
    source 0
    target 5
    weight "18"
    form "abs(y - x) != c"
    table ""
    priority 0
    constraint 17
  ]
  edge
  [
    source 0
    target 0
    weight "19"
    form "x <= c"
    table ""
    priority 0
    constraint 18
  ]
  edge
  [
    source 0
    target 0
    weight "20"
    form "x < c"
    table ""
    priority 2
    constraint 19
  ]
  edge
  [
    source 0
    target 0
    weight "21"
    form "x >= c"
    table ""
    priority 0
    constraint 20
  ]
  edge
  [
    source 0
    target 0
    weight "22"
    form "x > c"
    table ""
    priority 0
    constraint 21
  ]
  edge
  [
    source 0
    target 0
    weight "23"
    form "x = c"
    table ""
    priority 0
    constraint 22
  ]
  edge
  [
    source 0
    target 0
    weight "24"
    form "x != c"
    table ""
    priority 0
    constraint 23
  ]
  edge
  [
    source 5
    target 0
    weight "9007199254740993"
    form "y - x <= c"
    table ""
    priority 0
    constraint 25
  ]
  edge
  [
    source 3
    target 2
    weight "0"
    form "table"
    table "[true, [[16, 1], [44, 5]]]"
    priority 0
    constraint 26
  ]
  edge
  [
    source 3
    target 2
    weight "1"
    form "table"
    table "[false, [[30, 1]]]"
    priority 1
    constraint 27
  ]
]
