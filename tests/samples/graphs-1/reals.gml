Creator "arithprop"
Version 1
graph
[
  directed 1
  arithprop 1
  objective "[&quot;max&quot;, null, true]"
  node
  [
    id 0
    name "a"
    domain "0.5..2.25 &amp; 3..4"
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
    source 0
    target 1
    weight 0.1
    form "y - x <= c"
  ]
  edge
  [
    source 0
    target 1
    weight -0.25
    form "y - x >= c"
  ]
  edge
  [
    source 1
    target 2
    weight 0.75
    form "y - x = c"
  ]
  edge
  [
    source 0
    target 2
    weight 1.5
    form "abs(y - x) <= c"
  ]
  edge
  [
    source 2
    target 1
    weight 1e-05
    form "y - x <= c"
  ]
]
