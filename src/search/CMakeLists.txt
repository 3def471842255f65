bdpo2_add_part(search bdpo2_task)
