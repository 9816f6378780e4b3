//! The likelihood of the random-effects models, in time proportional to the days plus the names.
//!
//! Let `Σ` be the covariance of all `N T` observations, `X` their `m` regressors and `r` the
//! residuals of generalised least squares. Then
//!
//! ```text
//! ML:    -2 loglik =  N T      ln 2π + ln|Σ|                 + r'Σ^-1 r
//! REML:  -2 loglik = (N T - m) ln 2π + ln|Σ| + ln|X'Σ^-1 X|  + r'Σ^-1 r
//! ```
//!
//! These are equations (11) and (19) of Bassi Mbobda (2013), *CDS und
//! Ausfallwahrscheinlichkeitskorrelationen in Krisenzeiten*, without the constant `ln|X'X|` of
//! (19). `Σ` is never formed. The symbols, beside those of [`design`](super::design):
//!
//! ```text
//! s2 = var_error (1 - phi²)    the variance of the errors' innovations, the "scale"
//! d = var_name / s2            kappa = var_time / s2
//! C       the Prais-Winsten matrix, which whitens the errors of one name:
//!         (Cv)_1 = sqrt(1 - phi²) v_1  and  (Cv)_t = v_t - phi v_(t-1)
//! u = C1  a column of ones, whitened
//! D_i     the T rows z_it - z_.t of name i
//! G       C times the T day means z_.t; its first column is u
//! B = I + N kappa CC', which is tridiagonal
//! ```
//!
//! The deviations `D_i` are free of the time effects and independent of the day means. So with `Z`
//! for all rows, `M = s2 Z'Σ^-1 Z` and `L = ln|Σ / s2|` have a part for each of the two:
//!
//! ```text
//! M = Σ_i [ (CD_i)'(CD_i) - d (CD_i)'u u'(CD_i) / (1 + d u'u) ]        within days
//!     + N [ G'B^-1 G - d G'B^-1 u u'B^-1 G / (1 + d u'B^-1 u) ]        between days
//!
//! L = (N - 1) ln(1 + d u'u) + ln|B| + ln(1 + d u'B^-1 u) - N ln(1 - phi²)
//! ```
//!
//! Least squares on `M` gives the coefficients, and `RSS = s2 r'Σ^-1 r`.

use std::f64::consts::TAU;

use nalgebra::Matrix4;

use super::Method;
use super::design::{Design, GRAND_MEAN};
use super::least_squares::{CONSTANT, Coefficients, Row, Solution, contrast, square};
use super::model::EstimatedEffects;

/// Pivots are multiplied up to here before a logarithm is taken, which is well short of overflow.
const MAX_PIVOT_PRODUCT: f64 = 1e200;

/// The parameters on which `Σ / s2` depends.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Ratios {
    /// `d`.
    pub name: f64,
    /// `kappa`.
    pub time: f64,
    pub phi: f64,
}

/// The likelihood at given [`Ratios`] and the best coefficients, as a function of the scale.
#[derive(Debug, Clone, Copy)]
pub(super) struct Evaluation {
    pub solution: Solution,
    /// `f`: `N T` for ML, and `N T - m` for REML.
    degrees: f64,
    /// `L` for ML, and `L + ln|M_xx|` for REML.
    log_determinants: f64,
}

impl Evaluation {
    /// From least squares on `M`, and from `L`.
    pub fn new(
        design: &Design<'_>,
        solution: Solution,
        log_determinant: f64,
        method: Method,
    ) -> Self {
        match method {
            Method::Ml => Self {
                solution,
                degrees: design.n_obs(),
                log_determinants: log_determinant,
            },
            Method::Reml => Self {
                solution,
                degrees: design.n_obs() - design.n_coefficients() as f64,
                log_determinants: log_determinant + solution.log_determinant,
            },
        }
    }

    /// The best scale, `s2 = RSS / f`.
    pub fn scale(&self) -> f64 {
        self.solution.rss / self.degrees
    }

    /// `-2 loglik = f ln(2π s2) + RSS / s2 + log_determinants`.
    pub fn loglik_at(&self, scale: f64) -> f64 {
        let squares = self.solution.rss / scale;
        -0.5 * (self.degrees * (TAU * scale).ln() + squares + self.log_determinants)
    }

    /// The log-likelihood at the best scale.
    pub fn loglik(&self) -> f64 {
        self.loglik_at(self.scale())
    }
}

/// `u'u = (1 - phi²) + (T - 1)(1 - phi)²`.
pub(super) fn whitened_ones_squared(n_days: usize, phi: f64) -> f64 {
    (1.0 - phi) * (1.0 + phi + (n_days - 1) as f64 * (1.0 - phi))
}

/// Sums over all names, from which the whitened interactions' cross products follow for any `phi`.
///
/// With the steps `Δe_t = e_t - e_(t-1)`, whitening gives `Δe_t + (1 - phi) e_(t-1)` from day 2.
/// Unlike `e_t - phi e_(t-1)`, that does not cancel when `phi` is near 1.
#[derive(Debug, Default)]
struct InteractionProducts {
    /// `Σ e_1 e_1'`.
    first_day: Matrix4<f64>,
    /// `Σ Δe_t Δe_t'`.
    steps: Matrix4<f64>,
    /// `Σ (Δe_t e_(t-1)' + e_(t-1) Δe_t')`.
    mixed: Matrix4<f64>,
    /// `Σ e_(t-1) e_(t-1)'`.
    days_before: Matrix4<f64>,
}

impl InteractionProducts {
    fn add_name(&mut self, interactions: &[Row]) {
        self.first_day += square(&interactions[0]);
        for [before, row] in interactions.array_windows() {
            let step = row - before;
            self.steps += square(&step);
            self.mixed += step * before.transpose() + before * step.transpose();
            self.days_before += square(before);
        }
    }

    /// `Σ_i (CE_i)'(CE_i)`, where `E_i` holds the interactions of name `i`.
    fn whitened(&self, phi: f64) -> Matrix4<f64> {
        let decay = 1.0 - phi;
        self.first_day * (1.0 - phi * phi)
            + self.steps
            + self.mixed * decay
            + self.days_before * (decay * decay)
    }
}

/// The whitened rows of one name, summed with the weights `u`.
struct NameTotals {
    /// `p_i = u'CE_i = phi (1 - phi)(e_i1 + e_iT)`, since a name's interactions sum to 0.
    interactions: Row,
    /// `q_i = u'CD_i = p_i + u'u (z_i. - z_..)`.
    deviations: Row,
}

/// One day of the factorisation `B = K P K'`. `P` is diagonal, and `K` has ones on its diagonal
/// and multipliers just below.
#[derive(Debug, Clone, Copy)]
struct EliminatedDay {
    /// The entry of `K` to the left of the diagonal; 0 on the first day.
    multiplier: f64,
    /// `P_t`.
    pivot: f64,
    /// `h_t`, the day's row of `K^-1 G`. So `G'B^-1 G = Σ_t h_t h_t' / P_t`.
    row: Row,
}

/// What the day means contribute to the likelihood.
struct BetweenDays {
    /// The second bracket of `M`.
    products: Matrix4<f64>,
    /// `u'B^-1 u`.
    ones_squared: f64,
    /// `ln|B|` is the sum of this and the logarithm of `pivot_product`.
    log_pivots: f64,
    pivot_product: f64,
}

/// The likelihood of one design.
#[derive(Debug)]
pub(super) struct Likelihood<'a> {
    pub design: &'a Design<'a>,
    products: InteractionProducts,
    /// `e_i1 + e_iT`, by name.
    end_sums: Vec<Row>,
}

impl<'a> Likelihood<'a> {
    pub fn new(design: &'a Design<'a>) -> Self {
        let mut products = InteractionProducts::default();
        let mut end_sums = Vec::new();
        for name in 0..design.n_names {
            let interactions: Vec<Row> = design.interactions(name).collect();
            products.add_name(&interactions);
            end_sums.push(interactions[0] + interactions[design.n_days - 1]);
        }
        Self {
            design,
            products,
            end_sums,
        }
    }

    /// Forms `M` and `L`, and solves for the coefficients.
    pub fn evaluate(&self, ratios: Ratios, method: Method) -> Evaluation {
        let design = self.design;
        let n_names = design.n_names as f64;
        let ones_squared = whitened_ones_squared(design.n_days, ratios.phi);
        let between = self.between_days(ratios);

        let products = self.within_days(ratios) + between.products * n_names;
        let log_determinant = (n_names - 1.0) * (ratios.name * ones_squared).ln_1p()
            + between.log_pivots
            + between.pivot_product.ln()
            + (ratios.name * between.ones_squared).ln_1p()
            - n_names * (1.0 - ratios.phi * ratios.phi).ln();
        let solution = Solution::new(products, |column, _| design.has_regressor(column));
        Evaluation::new(design, solution, log_determinant, method)
    }

    /// The sum over names in `M`, in a form that does not cancel when `d` is large:
    /// `Σ_i [ (CE_i)'(CE_i) + (q_i q_i' / (1 + d u'u) - p_i p_i') / u'u ]`.
    fn within_days(&self, ratios: Ratios) -> Matrix4<f64> {
        let ones_squared = whitened_ones_squared(self.design.n_days, ratios.phi);
        let mut products = self.products.whitened(ratios.phi);
        for totals in self.name_totals(ratios.phi) {
            let shrunk = square(&totals.deviations) / (1.0 + ratios.name * ones_squared);
            products += (shrunk - square(&totals.interactions)) / ones_squared;
        }
        products
    }

    fn name_totals(&self, phi: f64) -> impl Iterator<Item = NameTotals> {
        let ones_squared = whitened_ones_squared(self.design.n_days, phi);
        let by_name = self.end_sums.iter().zip(&self.design.name_means);
        by_name.map(move |(end_sum, mean)| {
            let interactions = end_sum * (phi * (1.0 - phi));
            NameTotals {
                interactions,
                deviations: interactions + (mean - GRAND_MEAN) * ones_squared,
            }
        })
    }

    /// Name effects act along `u` alone. So `G'B^-1 G` is split into the part along `u`,
    /// `A = G'B^-1 u u'B^-1 G / u'B^-1 u`, and the part across. The second bracket of `M` is then
    /// `(G'B^-1 G - A) + A / (1 + d u'B^-1 u)`.
    fn between_days(&self, ratios: Ratios) -> BetweenDays {
        let mut whole = Matrix4::<f64>::zeros();
        let mut log_pivots = 0.0;
        let mut pivot_product = 1.0;
        self.eliminate(ratios, |day| {
            whole += day.row / day.pivot * day.row.transpose();
            pivot_product *= day.pivot;
            if pivot_product > MAX_PIVOT_PRODUCT {
                log_pivots += pivot_product.ln();
                pivot_product = 1.0;
            }
        });

        let ones_squared = whole[(CONSTANT, CONSTANT)];
        let along = square(&whole.column(CONSTANT).into_owned()) / ones_squared;
        let mut across = whole - along;
        // The constant lies wholly along u, so only rounding is left of it.
        across.fill_row(CONSTANT, 0.0);
        across.fill_column(CONSTANT, 0.0);
        BetweenDays {
            products: across + along / (1.0 + ratios.name * ones_squared),
            ones_squared,
            log_pivots,
            pivot_product,
        }
    }

    /// Factorises `B` and reduces `G` in one forward pass, and hands each day to `visit`.
    ///
    /// `CC'` has the diagonal `1 - phi², 1 + phi², 1 + phi², ..`, and next to it
    /// `-phi sqrt(1 - phi²), -phi, -phi, ..`.
    fn eliminate(&self, ratios: Ratios, mut visit: impl FnMut(&EliminatedDay)) {
        let phi = ratios.phi;
        let weight = self.design.n_names as f64 * ratios.time;
        let first_factor = (1.0 - phi * phi).sqrt();
        let mut off_diagonal = -weight * phi * first_factor;
        let mut day = EliminatedDay {
            multiplier: 0.0,
            pivot: 1.0 + weight * first_factor * first_factor,
            row: self.design.day_means[0] * first_factor,
        };
        visit(&day);
        for [mean_before, mean] in self.design.day_means.array_windows() {
            let multiplier = off_diagonal / day.pivot;
            day = EliminatedDay {
                multiplier,
                pivot: 1.0 + weight * (1.0 + phi * phi) - multiplier * off_diagonal,
                row: mean - mean_before * phi - day.row * multiplier,
            };
            off_diagonal = -weight * phi;
            visit(&day);
        }
    }

    /// The best linear predictors of the random effects, `var_name Σ_t (Σ^-1 r)_it` and
    /// `var_time Σ_i (Σ^-1 r)_it`. With `b = (-coefficients, 1)`, they come to
    ///
    /// ```text
    /// a       = d u'B^-1 G b / (1 + d u'B^-1 u)        the mean of the name effects
    /// alpha_i = d q_i b / (1 + d u'u) + a
    /// lambda  = N kappa C'B^-1 (G b - a u)
    /// ```
    pub fn effects(&self, ratios: Ratios, coefficients: &Coefficients) -> EstimatedEffects {
        let contrast = contrast(coefficients);
        let mut days = Vec::new();
        self.eliminate(ratios, |day| days.push(*day));
        let ones_with_residuals: f64 = days
            .iter()
            .map(|day| day.row[CONSTANT] * day.row.dot(&contrast) / day.pivot)
            .sum();
        let ones_squared: f64 = days
            .iter()
            .map(|day| day.row[CONSTANT] * day.row[CONSTANT] / day.pivot)
            .sum();
        let name_mean = ratios.name * ones_with_residuals / (1.0 + ratios.name * ones_squared);

        let mut effects = EstimatedEffects::default();
        if self.design.specification.has_random_names() {
            effects.names = Some(self.name_effects(ratios, &contrast, name_mean));
        }
        if self.design.specification.has_random_days() {
            effects.days = Some(self.time_effects(ratios, &contrast, name_mean, &days));
        }
        effects
    }

    fn name_effects(&self, ratios: Ratios, contrast: &Row, name_mean: f64) -> Vec<f64> {
        let ones_squared = whitened_ones_squared(self.design.n_days, ratios.phi);
        let shrinkage = ratios.name / (1.0 + ratios.name * ones_squared);
        // Adding 0 turns the -0 that a variance of 0 can give into 0.
        self.name_totals(ratios.phi)
            .map(|totals| shrinkage * totals.deviations.dot(contrast) + name_mean + 0.0)
            .collect()
    }

    /// Back substitution gives `v = B^-1 (G b - a u)` from the last day to the first, and
    /// `lambda_t = N kappa (C_tt v_t - phi v_(t+1))`.
    fn time_effects(
        &self,
        ratios: Ratios,
        contrast: &Row,
        name_mean: f64,
        days: &[EliminatedDay],
    ) -> Vec<f64> {
        let phi = ratios.phi;
        let weight = ratios.time * self.design.n_names as f64;
        let mut effects = vec![0.0; days.len()];
        let mut next_solved = 0.0;
        let mut next_multiplier = 0.0;
        for (position, day) in days.iter().enumerate().rev() {
            let reduced = day.row.dot(contrast) - name_mean * day.row[CONSTANT];
            let solved = reduced / day.pivot - next_multiplier * next_solved;
            let diagonal = if position == 0 {
                (1.0 - phi * phi).sqrt()
            } else {
                1.0
            };
            // Adding 0 turns the -0 that a variance of 0 can give into 0.
            effects[position] = weight * (diagonal * solved - phi * next_solved) + 0.0;
            next_solved = solved;
            next_multiplier = day.multiplier;
        }
        effects
    }
}
