"""How far K_n can be lowered on the cone above a point: an estimate, and the verdict on a given cap."""
