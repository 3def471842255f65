bdpo2_add_part(task bdpo2_support)
