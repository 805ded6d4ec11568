"""What a page holds, as plain frozen data: millimetres from the lower left, type sizes in points."""
