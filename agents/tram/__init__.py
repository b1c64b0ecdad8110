"""A tram or train: the car, and the people who drive it."""
