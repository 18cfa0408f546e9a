"""How parts are made and joined: processes, standard hardware, shafts and stacks. Private."""
