"""The hand-over to yield models: frames for pvlib, and files for SAM, EPW readers and PVsyst."""
