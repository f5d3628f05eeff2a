//! Eigenvectors of real symmetric matrices, by Jacobi's rotations.

use crate::control::checkpoint;

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(super) fn length(vector: &[f64]) -> f64 {
    vector.iter().fold(0.0, |length, entry| entry.hypot(length))
}

/// The sum of the vectors with these weights.
pub(super) fn combine(weights: &[f64], vectors: &[Vec<f64>]) -> Vec<f64> {
    let entry = |k: usize| {
        let terms = weights.iter().zip(vectors);
        terms.map(|(weight, vector)| weight * vector[k]).sum()
    };
    (0..weights.len()).map(entry).collect()
}

/// The eigenvalues, and an orthonormal basis of eigenvectors for them.
pub(super) fn eigen(mut matrix: Vec<Vec<f64>>) -> (Vec<f64>, Vec<Vec<f64>>) {
    let size = matrix.len();
    let unit = |i: usize| (0..size).map(|j| f64::from(i == j)).collect();
    let mut vectors: Vec<Vec<f64>> = (0..size).map(unit).collect();

    // The convergence is quadratic, and takes about ten sweeps.
    for _ in 0..60 {
        let mut is_diagonal = true;
        for (p, q) in (0..size).flat_map(|q| (0..q).map(move |p| (p, q))) {
            checkpoint();
            if matrix[p][q].abs() <= 1e-17 * (matrix[p][p].abs() + matrix[q][q].abs()) {
                continue;
            }
            is_diagonal = false;

            let tangent = 2.0 * matrix[p][q] / (matrix[q][q] - matrix[p][p]);
            let (sin, cos) = (tangent.atan() / 2.0).sin_cos();
            let rotate = |a: f64, b: f64| (cos * a - sin * b, sin * a + cos * b);
            for rows in [&mut matrix, &mut vectors] {
                let pairs = rows[p].iter().zip(&rows[q]);
                (rows[p], rows[q]) = pairs.map(|(&a, &b)| rotate(a, b)).unzip();
            }
            for row in &mut matrix {
                (row[p], row[q]) = rotate(row[p], row[q]);
            }
            (matrix[p][q], matrix[q][p]) = (0.0, 0.0);
        }
        if is_diagonal {
            break;
        }
    }
    ((0..size).map(|k| matrix[k][k]).collect(), vectors)
}
