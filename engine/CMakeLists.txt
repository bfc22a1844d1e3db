add_library(batten_engine STATIC)
batten_sources(batten_engine blend
  blend_operation.cpp bridge.cpp curves.cpp fair_bridge.cpp fair_path.cpp family.cpp follow.cpp setback.cpp surfaces.cpp)
batten_sources(batten_engine clean
  bins.cpp clean.cpp clean_operation.cpp corners.cpp curve_cleaning.cpp local_fit.cpp noise.cpp noise_option.cpp
  outliers.cpp series.cpp smooth.cpp)
batten_sources(batten_engine compare compare.cpp curve_shape.cpp scan_shape.cpp surface_shape.cpp)
batten_sources(batten_engine convert convert.cpp convert_operation.cpp)
batten_sources(batten_engine core batch_cut.cpp batch_join.cpp batch_layout.cpp batches.cpp splines.cpp)
batten_sources(batten_engine curves
  arc_length.cpp basis.cpp bundle.cpp closest.cpp conics.cpp cubics.cpp evaluate.cpp homogeneous.cpp
  knots.cpp measure.cpp minimise.cpp nodes.cpp outlines.cpp planes.cpp problem.cpp quadrature.cpp removal.cpp
  rewrap.cpp sculpt.cpp segments.cpp split_join.cpp validate.cpp)
batten_sources(batten_engine eval eval.cpp eval_operation.cpp flatten.cpp)
batten_sources(batten_engine extend
  approximate.cpp conic_runout.cpp extend.cpp extend_operation.cpp extension.cpp lengthen.cpp plane.cpp seam.cpp
  smooth_runout.cpp spacing.cpp strain.cpp tail.cpp targets.cpp)
batten_sources(batten_engine fit
  advice.cpp curve_fit.cpp fit.cpp fit_operation.cpp noisy_fit.cpp options.cpp pool.cpp results.cpp
  prepare/bulges.cpp prepare/corners.cpp prepare/decimate.cpp prepare/frame.cpp prepare/gaps.cpp prepare/merge.cpp
  prepare/polyline.cpp prepare/rows.cpp prepare/rows_per_span.cpp prepare/thinning.cpp
  split/end_conditions.cpp split/join.cpp split/lead_in.cpp split/pins.cpp split/sample_params.cpp
  split/splice.cpp split/splitter.cpp
  search/kinks.cpp search/lanes.cpp search/polyline_fallback.cpp search/descent.cpp search/refit.cpp
  search/schedules.cpp search/search.cpp search/trials.cpp
  count/bracket.cpp count/count.cpp count/refine.cpp
  certify/certify.cpp certify/crossings.cpp certify/hulls.cpp certify/plane.cpp certify/relaxation.cpp)
batten_sources(batten_engine geometry banded.cpp chain_equations.cpp enclosing_ball.cpp polylines.cpp stereographic.cpp)
batten_sources(batten_engine hermite hermite.cpp hermite_operation.cpp)
batten_sources(batten_engine interpolate
  collocation.cpp corners.cpp cubics.cpp interpolate.cpp interpolate_operation.cpp path.cpp sides.cpp)
batten_sources(batten_engine loft
  align.cpp creases.cpp crossings.cpp curve_sections.cpp faces.cpp guides.cpp links.cpp loft.cpp loft_operation.cpp
  pose.cpp section_curve.cpp section_errors.cpp section_fit.cpp skin.cpp solids.cpp
  spacing.cpp stack.cpp
  mesh/cell_errors.cpp mesh/levels.cpp mesh/loops.cpp mesh/mesh_distance.cpp mesh/mesh_loft.cpp mesh/net_equations.cpp
  mesh/net_step.cpp mesh/row_misses.cpp mesh/rows.cpp mesh/row_params.cpp mesh/tube_fit.cpp mesh/tube_net.cpp
  mesh/tube_rows.cpp mesh/tube.cpp mesh/junctions.cpp)
batten_sources(batten_engine meshes meshes.cpp polygons.cpp triangle_tree.cpp)
batten_sources(batten_engine operations configure.cpp registry.cpp)
batten_sources(batten_engine pipeline
  cpu_quota.cpp memory.cpp pairing.cpp parallel.cpp parts.cpp pipeline.cpp ranged_source.cpp share.cpp)
batten_sources(batten_engine preview curve_preview.cpp scene.cpp stations.cpp view.cpp)
batten_sources(batten_engine sketch
  adjust.cpp assemble.cpp certify.cpp curve_sketch.cpp free_form.cpp joints.cpp moments.cpp repair.cpp runs.cpp
  sketch.cpp sketch_operation.cpp splines.cpp split.cpp vertices.cpp)
batten_sources(batten_engine slice
  buckets.cpp cloud.cpp cloud_sections.cpp cloud_surface.cpp contours.cpp mesh_sections.cpp moments.cpp neighbours.cpp
  patch.cpp planes.cpp slice.cpp slice_operation.cpp strays.cpp)
batten_sources(batten_engine surface_fit
  base_plane.cpp find_grid.cpp grid_fit.cpp height_field.cpp height_search.cpp knot_search.cpp scattered_fit.cpp
  sites.cpp surface_operation.cpp tolerance.cpp)
batten_sources(batten_engine surfaces edit.cpp evaluate.cpp foot.cpp net.cpp self_crossing.cpp strips.cpp)
batten_sources(batten_engine tessellate cells.cpp front.cpp patch.cpp stitch.cpp tessellate.cpp)
batten_sources(batten_engine trim
  arcs.cpp area.cpp crossings.cpp faces.cpp mend.cpp outline.cpp region.cpp trim.cpp trim_operation.cpp whole.cpp)
batten_sources(batten_engine verify
  crossing.cpp distances.cpp form.cpp passage.cpp path.cpp retreat.cpp shared_params.cpp space.cpp subject.cpp verify.cpp)

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # Unrolls and vectorises the fitter's short loops, as Clang does unasked.
  target_compile_options(batten_engine PRIVATE -fpeel-loops -fvect-cost-model=dynamic)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    # The string instructions that GCC would use take longer to start than a small struct takes to copy.
    target_compile_options(batten_engine PRIVATE -mstringop-strategy=libcall)
  endif()
endif()
target_include_directories(batten_engine
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
target_compile_definitions(batten_engine PRIVATE BATTEN_VERSION="${PROJECT_VERSION}")
target_compile_features(batten_engine PUBLIC cxx_std_20)
target_link_libraries(batten_engine PUBLIC batten_kernels fmt::fmt PRIVATE nanoflann::nanoflann TBB::tbb)
