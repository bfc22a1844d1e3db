batten_embed_text(report/page.css)
batten_embed_text(report/page.js)

add_library(batten_io STATIC)
batten_sources(batten_io cad
  cad_sink.cpp escapes.cpp iges_entities.cpp iges_format.cpp occt_module.cpp occt_reader.cpp step_entities.cpp
  step_format.cpp svg_format.cpp)
batten_sources(batten_io dxf
  dxf_drawing.cpp dxf_format.cpp dxf_frame.cpp dxf_placement.cpp dxf_reader.cpp dxf_records.cpp dxf_shapes.cpp
  dxf_text.cpp)
batten_sources(batten_io files
  file_chain.cpp file_options.cpp input.cpp io.cpp listing.cpp notes.cpp output.cpp registry.cpp sources.cpp
  temporary_file.cpp)
batten_sources(batten_io hdf5
  against.cpp attributes.cpp chunks.cpp cloud_source.cpp dataset.cpp grid_source.cpp hdf5_format.cpp input_file.cpp labels.cpp
  library.cpp offsets.cpp output_driver.cpp sample_source.cpp sink.cpp spline_source.cpp table_writer.cpp text.cpp)
batten_sources(batten_io jobs
  info.cpp job.cpp job_file.cpp job_inputs.cpp merge.cpp shard.cpp steps.cpp summary.cpp verification.cpp)
batten_sources(batten_io json
  geojson.cpp geojson_format.cpp json_decode.cpp json_encode.cpp json_format.cpp json_items.cpp json_reader.cpp
  json_values.cpp)
batten_sources(batten_io meshes
  mesh_reading.cpp mesh_writing.cpp obj_format.cpp obj_parser.cpp ply_format.cpp ply_header.cpp ply_parser.cpp
  stl_format.cpp stl_parser.cpp)
batten_sources(batten_io report
  census.cpp curve_figure.cpp histogram_figure.cpp page.cpp report.cpp scene_figure.cpp tally.cpp)
batten_sources(batten_io tables
  airfoil_format.cpp cells.cpp cloud.cpp column_names.cpp columns.cpp csv_format.cpp npy_format.cpp npy_header.cpp
  row_parser.cpp table_format.cpp table_head.cpp table_reader.cpp)
batten_sources(batten_io text
  encoding.cpp json_writer.cpp numbered_text.cpp numbers.cpp output_file.cpp strings.cpp text_reader.cpp)

target_include_directories(batten_io
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE ${PROJECT_BINARY_DIR}/generated)
target_include_directories(batten_io SYSTEM PRIVATE ${HDF5_C_INCLUDE_DIRS} ${BATTEN_DEFLATE_INCLUDE})
target_compile_definitions(batten_io PRIVATE BATTEN_VERSION="${PROJECT_VERSION}")
target_link_libraries(batten_io
  PUBLIC batten_engine
  PRIVATE ${BATTEN_HDF5_LIBRARIES} ${BATTEN_DEFLATE_LIBRARY} FastFloat::fast_float nlohmann_json::nlohmann_json
          tomlplusplus::tomlplusplus Threads::Threads ${CMAKE_DL_LIBS})

# occt/ is a module of its own, which batten loads only to read STEP or IGES.
if(TARGET batten_opencascade)
  add_subdirectory(occt)
else()
  batten_skip_folders(occt)
endif()
