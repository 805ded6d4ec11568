"""Reading measurements, judging a device by them, and fitting a model of it."""
