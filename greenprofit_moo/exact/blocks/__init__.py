"""A catalogue, solved block by block at prices on the shared rows."""
