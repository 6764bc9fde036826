"""Scores on COCO's bbob functions, within bounds."""
