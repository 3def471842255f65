bdpo2_add_part(walk bdpo2_window bdpo2_route)
