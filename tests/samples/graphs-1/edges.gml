Creator "arithprop"
Version 1
graph
[
  directed 0
  arithprop 1
  objective "[&quot;max&quot;, [0], false]"
  node
  [
    id 0
    name "a"
    domain "0..9"
  ]
  node
  [
    id 1
    name "b"
    domain "-inf..inf"
  ]
  node
  [
    id 2
    name "c"
    domain "-inf..inf"
  ]
  edge
  [
    source 1
    target 0
    weight "4"
  ]
  edge
  [
    source 2
    target 1
    weight "0.3333333333333333"
  ]
  edge
  [
    source 1
    target 0
    weight "2"
  ]
]
