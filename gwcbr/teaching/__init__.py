"""What several chapters share, in plain NumPy that is written to be read.

scalars      the spectra of density perturbations, from a stored table
galaxy       dust and synchrotron
sphere       random skies
patch        random fields, and their E and B, on a flat patch
delensing    how much lensing a map can remove from itself
likelihood   from band powers to a limit
globes       drawing a whole sky
sticks       drawing polarization
settings     checking a notebook's settings, and showing what they change
"""
