#include "tests/io/support/files.hpp"

namespace batten {
namespace {

class Airfoil : public FormatTest {
 protected:
  const std::string selig = "1 0\n.5 .06\n0.1 .04\n0 0\n0.1 -.02\n.5 -.03\n1 0\n";
  const std::string sides = "0 0\n0.1 .04\n.5 .06\n1 0\n\n0 0\n0.1 -.02\n.5 -.03\n1 0\n";
  const std::vector<double> outline{1, 0, 0.5, 0.06, 0.1, 0.04, 0, 0, 0.1, -0.02, 0.5, -0.03, 1, 0};
};

TEST_F(Airfoil, EveryLayoutGivesTheSameOpenCurve) {
  for (const std::string& rest : {selig, "4. 4.\n\n" + sides, "-2 3 -2.5 3.5\n" + selig, "From TP-2890\n" + selig}) {
    const SampleBatch foil = samples_in("a.dat", " NACA 2412, smoothed\n" + rest);
    EXPECT_EQ(foil.points, outline) << rest;
    EXPECT_EQ(foil.closed, std::vector<std::uint8_t>{0});
    EXPECT_EQ(foil.names, std::vector<std::string>{"NACA 2412, smoothed"});
  }
  EXPECT_EQ(warnings, "");
  EXPECT_EQ(samples_in("wing.dat", selig).names[0], "wing");
  EXPECT_EQ(samples_in("a.dat", "4412\n" + selig).names[0], "4412");
  EXPECT_EQ(samples_in("a.dat", "flap\n" + selig + "999. 999.\n" + selig).size(), 2);
}

TEST_F(Airfoil, WrongCountsAndClosingNotesAreReported) {
  EXPECT_EQ(samples_in("a.dat", "E1\n3 5\n" + sides + "\nDrawn in 1998\n12 34\n").points, outline);
  EXPECT_TRUE(warned("line 2: the counts are 3 and 5, but the sides have 4 and 4 points"));
  EXPECT_TRUE(warned("line 13: skipped the notes"));
  for (const char* note : {"\n20 nov 2005\n", "\n26/10/2001 forum\n", "\n(15%)\n"}) {
    EXPECT_EQ(samples_in("a.dat", "E1\n" + selig + note).points, outline) << note;
  }
}

TEST_F(Airfoil, ADamagedRowIsNeverTakenForATitleOrANote) {
  EXPECT_TRUE(refuses("a.dat", "E1\n1.0 ......\n" + selig, "line 2"));
  EXPECT_TRUE(refuses("a.dat", "E1\nl.0 0.001\n" + selig, "line 2"));
  EXPECT_TRUE(refuses("a.dat", "E1\n" + selig + "1.0 (0.001)\n", "line 9"));
  EXPECT_TRUE(refuses("a.dat", "E1\n" + selig + "oops 0.001\n", "line 9"));
  EXPECT_TRUE(refuses("a.dat", "E1\n1 0\nlost\n" + selig, "line 3"));
}

TEST_F(Airfoil, AmongOthersADamagedOneFailsAlone) {
  request.among_others = true;
  EXPECT_TRUE(std::isnan(samples_in("a.dat", "E1\n1.0 ......\n" + selig).points[0]));
  EXPECT_TRUE(warned("a.dat, line 2"));
}

TEST_F(Airfoil, OtherDataAreATable) {
  EXPECT_EQ(samples_in("a.dat", sides).size(), 2);
  EXPECT_EQ(samples_in("a.dat", "1 2 3\n4 5 6\n").dim, 3);
  EXPECT_EQ(samples_in("a.dat", "2 2\n3 3\n4 5\n6 7\n8 9\n9 9\n10 9\n").points.size(), 14);
}

}  // namespace
}  // namespace batten
