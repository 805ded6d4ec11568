"""Reading and writing files: text, typed TOML, devices, and writes that are all or nothing."""
