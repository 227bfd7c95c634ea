"""Limit analysis: a stress field that stands and a mechanism that falls, with the collapse between them.

Both come from one cone program (Makrodimopoulos & Martin 2006, 2007), on two schemes. The finite-element model gives
the first mesh, and all the data. Start at `search`.
"""
