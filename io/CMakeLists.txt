batten_embed_text(compare/map.js)
batten_embed_text(report/page.css)
batten_embed_text(report/page.js)
batten_embed_text(report/view.js)

add_library(batten_io STATIC)
batten_sources(batten_io cad
  cad_sink.cpp escapes.cpp iges_entities.cpp iges_format.cpp occt_module.cpp occt_reader.cpp polylines.cpp
  step_entities.cpp step_format.cpp step_solids.cpp)
batten_sources(batten_io compare colours.cpp compare_job.cpp deviation_page.cpp)
batten_sources(batten_io dxf
  dxf_drawing.cpp dxf_entities.cpp dxf_format.cpp dxf_frame.cpp dxf_groups.cpp dxf_placement.cpp dxf_reader.cpp
  dxf_records.cpp dxf_shapes.cpp dxf_text.cpp)
batten_sources(batten_io files
  binary.cpp file_chain.cpp file_options.cpp input.cpp io.cpp joined.cpp listing.cpp missing.cpp notes.cpp output.cpp
  projected.cpp registry.cpp sources.cpp temporary_file.cpp units.cpp)
batten_sources(batten_io hdf5
  against.cpp attributes.cpp chunks.cpp cloud_source.cpp dataset.cpp dataset_columns.cpp filters.cpp grid_source.cpp
  hdf5_format.cpp input_file.cpp labels.cpp library.cpp offsets.cpp orientation.cpp output_driver.cpp
  outside_storage.cpp packing.cpp pandas.cpp place_source.cpp places.cpp sample_source.cpp sequences.cpp sink.cpp
  spline_source.cpp table_writer.cpp tables.cpp text.cpp value_type.cpp)
batten_sources(batten_io jobs
  info.cpp job.cpp job_file.cpp job_inputs.cpp merge.cpp shard.cpp steps.cpp summary.cpp verification.cpp)
batten_sources(batten_io json
  geojson.cpp geojson_format.cpp json_decode.cpp json_encode.cpp json_format.cpp json_items.cpp json_reader.cpp
  json_values.cpp)
batten_sources(batten_io meshes
  las_format.cpp mesh_reading.cpp mesh_writing.cpp obj_format.cpp obj_parser.cpp off_format.cpp pcd_format.cpp
  ply_format.cpp ply_header.cpp ply_parser.cpp stl_format.cpp stl_parser.cpp)
batten_sources(batten_io numpy
  npy_format.cpp npy_header.cpp npy_reader.cpp npz_format.cpp zip_archive.cpp zip_library.cpp)
batten_sources(batten_io paths
  gcode_block.cpp gcode_format.cpp gcode_machine.cpp gcode_writer.cpp gpx_format.cpp nc_format.cpp)
batten_sources(batten_io report
  census.cpp curve_figure.cpp histogram_figure.cpp html.cpp page.cpp report.cpp scene_figure.cpp tally.cpp)
batten_sources(batten_io svg
  svg_format.cpp svg_path.cpp svg_reader.cpp svg_shapes.cpp svg_values.cpp)
batten_sources(batten_io tables
  airfoil_format.cpp cells.cpp cloud.cpp column_names.cpp column_profile.cpp columns.cpp csv_format.cpp marks.cpp
  named_columns.cpp numbered_header.cpp ornaments.cpp row_hints.cpp row_parser.cpp table_format.cpp table_head.cpp
  table_reader.cpp)
batten_sources(batten_io text
  compressed.cpp encoding.cpp json_writer.cpp numbered_text.cpp numbers.cpp output_file.cpp strings.cpp text_reader.cpp
  xml.cpp)

target_include_directories(batten_io
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE ${PROJECT_BINARY_DIR}/generated)
target_include_directories(batten_io SYSTEM PRIVATE ${HDF5_C_INCLUDE_DIRS} )
target_compile_definitions(batten_io PRIVATE BATTEN_VERSION="${PROJECT_VERSION}")
target_link_libraries(batten_io
  PUBLIC batten_engine
  PRIVATE ${BATTEN_HDF5_LIBRARIES} batten_deflate batten_lzf ZLIB::ZLIB pugixml::pugixml
          FastFloat::fast_float nlohmann_json::nlohmann_json
          tomlplusplus::tomlplusplus Threads::Threads ${CMAKE_DL_LIBS})

# occt/ is a module of its own, which batten loads only to read STEP or IGES.
if(TARGET batten_opencascade)
  add_subdirectory(occt)
else()
  batten_skip_folders(occt)
endif()

# See numpy/zip_library.hpp. The name is that of the library's major version, which needs no development package.
file(REAL_PATH ${BATTEN_zip_LIBRARY} zip_library)
string(REGEX REPLACE "(\\.so\\.[0-9]+)[.0-9]*$" "\\1" zip_library ${zip_library})
target_compile_definitions(batten_io PRIVATE BATTEN_ZIP_LIBRARY="${zip_library}")
target_include_directories(batten_io SYSTEM PRIVATE ${BATTEN_zip_INCLUDE})
