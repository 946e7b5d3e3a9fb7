/// A sum that keeps what each addition rounds off (Knuth's two-sum), so that terms which cancel leave no trace.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sum {
    rounded: f64,
    lost: f64,
}

impl Sum {
    pub fn of(term: f64) -> Self {
        Self { rounded: term, lost: 0.0 }
    }

    pub fn add(&mut self, term: f64) {
        let sum = self.rounded + term;
        let taken = sum - self.rounded;
        self.lost += (self.rounded - (sum - taken)) + (term - taken);
        self.rounded = sum;
    }

    pub fn value(self) -> f64 {
        self.rounded + self.lost
    }

    /// A bound on the error of the value, while the terms are few.
    pub fn doubt(self) -> f64 {
        f64::EPSILON * (self.value().abs() + self.lost.abs())
    }
}
