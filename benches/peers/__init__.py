"""What a user would run instead of Forebay. Each models the paper's cascade, and nothing beyond it."""

#: The paper's M, in m of head for each m³/s spilled in a step. Its own 1e8 breaks the solvers' tolerances. Spilling
#: 1 m³/s for an hour gains the Tana's steepest reservoir 0.06 m over a day, so this is large enough.
SPILL_PENALTY = 1e3
