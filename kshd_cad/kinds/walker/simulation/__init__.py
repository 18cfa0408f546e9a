"""The walker on its test rig in MuJoCo. Units are SI."""
