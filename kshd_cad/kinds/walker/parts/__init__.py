"""The walker's parts and their order of assembly. Nothing here knows of loads.

`hardware` chooses screws and bearings that have `room`. From those follow the `sizes` in the plane and the `stack`
along the axle, and `beds` changes what is too large to make. The other modules draw the parts, and `assembly` joins
them.
"""
