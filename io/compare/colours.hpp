// The colours of a deviation map: pale within the tolerance, and strong outside it.
#pragma once

#include <array>
#include <cstdint>

namespace batten::io::compare {

using Colour = std::array<std::uint8_t, 3>;

/// The distances at which the colour changes, in tolerances.
inline constexpr std::array<double, 10> band_edges{-4, -2, -1, -0.6, -0.2, 0.2, 0.6, 1, 2, 4};

inline constexpr std::array<Colour, band_edges.size() + 1> band_colours{{{38, 16, 110},
                                                                         {36, 56, 190},
                                                                         {40, 118, 240},
                                                                         {140, 214, 226},
                                                                         {140, 216, 184},
                                                                         {132, 204, 132},
                                                                         {190, 220, 126},
                                                                         {240, 228, 126},
                                                                         {246, 110, 36},
                                                                         {214, 30, 40},
                                                                         {128, 0, 38}}};

/// The band of a distance that is not NaN. One of exactly the tolerance is within it.
std::size_t band_of(double distance, double tol);

/// Grey for NaN.
Colour colour_of(double distance, double tol);

}  // namespace batten::io::compare
