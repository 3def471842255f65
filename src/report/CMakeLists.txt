bdpo2_add_part(report bdpo2_api nlohmann_json::nlohmann_json)
bdpo2_optimise_lightly(json.cpp)
