"""Any assembly as rigid bodies: MJCF, URDF and runs in MuJoCo. Private. Units are SI unless a name says otherwise.

`robot` derives bodies and couplings from the mechanism, and `mjcf` and `urdf` write them. A kind adds only its world
and says what collides. One that adds nothing runs on the `bench`.
"""
