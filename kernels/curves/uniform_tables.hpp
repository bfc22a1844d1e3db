// The constants of Lu et al. (2016), worked out by the compiler. Equation numbers are the paper's.
#pragma once

namespace batten::kernels::curves {

inline constexpr int max_degree = 7;

template <class Number>
struct Matrix {
  Number at[max_degree + 1][max_degree + 1]{};
};

/// The extra digits keep the inverses right to the last bit of a double, where the platform has them.
using Wide = Matrix<long double>;

constexpr long double choose(int n, int k) { return k == 0 ? 1 : choose(n - 1, k - 1) * n / k; }

constexpr Wide product(const Wide& a, const Wide& b) {
  Wide result;
  for (int i = 0; i <= max_degree; ++i) {
    for (int j = 0; j <= max_degree; ++j) {
      for (int k = 0; k <= max_degree; ++k) result.at[i][j] += a.at[i][k] * b.at[k][j];
    }
  }
  return result;
}

/// The inverse of the leading `size` by `size` block, none of whose own leading blocks may be singular.
constexpr Wide inverse(Wide a, int size) {
  for (int k = 0; k < size; ++k) {
    const long double pivot = a.at[k][k];
    a.at[k][k] = 1;
    for (int j = 0; j < size; ++j) a.at[k][j] /= pivot;
    for (int i = 0; i < size; ++i) {
      if (i == k) continue;
      const long double multiple = a.at[i][k];
      a.at[i][k] = 0;
      for (int j = 0; j < size; ++j) a.at[i][j] -= multiple * a.at[k][j];
    }
  }
  return a;
}

/// W1, which takes the powers t^p to 1 to the Bernstein polynomials.
constexpr Wide power_to_bernstein(int p) {
  Wide w1;
  for (int i = 0; i <= p; ++i) {
    for (int j = 0; i + j <= p; ++j) w1.at[i][j] = choose(p, j) * choose(p - j, i) * ((p - i - j) % 2 == 0 ? 1 : -1);
  }
  return w1;
}

/// W2, which takes the control points of a uniform span to its Bézier points. Row i is a blossom at i ones.
constexpr Wide uniform_to_bezier(int p) {
  Wide w2;
  for (int i = 0; i <= p; ++i) {
    long double* shares = w2.at[i];
    shares[0] = 1;
    for (int k = 1; k <= p; ++k) {
      const int t = k <= i ? 1 : 0;
      for (int j = k; j >= 0; --j)
        shares[j] = ((j + 1 - t) * shares[j] + (j > 0 ? (t + k - j) * shares[j - 1] : 0)) / k;
    }
  }
  return w2;
}

/// M_p = W1 W2 of equation 2.
constexpr Wide basis_matrix(int p) { return product(power_to_bernstein(p), uniform_to_bezier(p)); }

/// Equation 8: row m holds the shares of the last p control points in derivative m at the end of the curve.
constexpr Wide end_shares(int p) {
  Wide w;
  for (int m = 0; m < p; ++m) {
    const Wide lower = basis_matrix(p - m);
    for (int i = 0; i < p - m; ++i) {
      for (int j = 0; j <= m; ++j) w.at[m][i + j] += lower.at[p - m][i] * choose(m, j) * ((m - j) % 2 == 0 ? 1 : -1);
    }
  }
  return w;
}

/// Equations 9 and 10 solved for a target with derivatives up to `order`. Row r gives new control point r: its first
/// p - order - 1 entries weigh the last control points so far, and the others weigh delta^m R^(m).
constexpr Wide step_matrix(const Wide& w, int p, int order) {
  const int known = p - order - 1;
  Wide a;
  Wide b;
  for (int m = 0; m <= order; ++m) {
    for (int j = 0; j <= order; ++j) a.at[m][j] = w.at[m][known + j];
    for (int l = 0; l < known; ++l) b.at[m][l] = -w.at[m][l];
    b.at[m][known + m] = 1;
  }
  return product(inverse(a, order + 1), b);
}

constexpr Matrix<double> rounded(const Wide& wide) {
  Matrix<double> result;
  for (int i = 0; i <= max_degree; ++i) {
    for (int j = 0; j <= max_degree; ++j) result.at[i][j] = static_cast<double>(wide.at[i][j]);
  }
  return result;
}

struct Tables {
  Matrix<double> bezier_to_uniform;
  Matrix<double> steps[max_degree];  ///< By derivative order.
};

constexpr Tables make_tables(int p) {
  Tables made;
  made.bezier_to_uniform = rounded(inverse(uniform_to_bezier(p), p + 1));
  const Wide w = end_shares(p);
  for (int order = 0; order < p; ++order) made.steps[order] = rounded(step_matrix(w, p, order));
  return made;
}

template <int degree>
inline constexpr Tables tables = make_tables(degree);

}  // namespace batten::kernels::curves
