"""Small fixed allowances that parts of every process are drawn with."""

END_PLAY = 0.1  # mm at each bearing's lip, so that tightening a housing never preloads it
SHAFT_SHORTFALL = 0.3  # mm: a shaft ends short of its stack, so that it never rubs on what lies beyond
OVERCUT = 1.0  # mm by which a hole starts outside its part
FINEST_GAP = 0.01  # mm: the facets of two round faces that are any closer cut through each other, all round
LEAD_IN = 0.6  # mm: the depth of the chamfer that starts a pressed part straight. It is half as wide.
CONE = 0.55  # rise for each unit of diameter by which a hole narrows upward: an overhang of 42°
