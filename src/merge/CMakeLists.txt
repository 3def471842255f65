bdpo2_add_part(merge bdpo2_window)
