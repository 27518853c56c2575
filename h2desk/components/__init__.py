"""One room for each asset and contract that takes part in dispatch, and what they share.

`component.Component` says what a room brings, and `registry.KINDS` lists the rooms.
"""
