"""The functions behind the public names of `chartgen`, which the commands call too."""
