use std::io::Write;
use std::path::Path;

use ust::{Circuit, Graph, Shorted};
use ust_graph::io::Reader;

use super::check_distinct;
use super::solving::solve;
use crate::args::Resistance;
use crate::console::Console;
use crate::failure::Failure;
use crate::input::{self, Vertices};
use crate::output::Output;
use crate::table::{Style, Table, write_by_vertex};
use crate::unit::Figure;

struct Job<'a> {
    args: &'a Resistance,
    /// With the groups of `--short` merged.
    graph: &'a Graph,
    shorted: Option<&'a Shorted>,
    vertices: &'a Vertices,
    style: Style,
    output: Output,
    console: &'a Console,
}

pub fn resistance(
    args: &Resistance,
    path: Option<&Path>,
    console: &Console,
) -> Result<(), Failure> {
    let style = args.to.style().ok_or_else(|| {
        Failure::Usage(
            "resistances of pairs have no picture; `ust marginals` draws those of edges".into(),
        )
    })?;
    check_distinct(&[Some(&args.source.graph), path])?;
    check_distinct(&[args.pairs.as_deref(), path])?;
    if args.source.graph.as_os_str() == "-" && args.pairs.as_ref() == Some(&args.source.graph) {
        return Err(Failure::Usage(
            "standard input can hold the graph or the pairs, but not both".into(),
        ));
    }
    let output = Output::open(path)?;
    let (near, vertices) = &args.source.with_shorts(&args.regions).near(console)?;
    let graph = &**near.graph();
    let groups = vertices.groups(&args.regions.groups())?;
    let shorted = (!groups.is_empty()).then(|| Shorted::new(graph, &groups)).transpose()?;
    let graph = shorted.as_ref().map_or(graph, Shorted::graph);
    let mut job = Job { args, graph, shorted: shorted.as_ref(), vertices, style, output, console };
    match args {
        Resistance { pairs: Some(file), .. } => job.listed_pairs(file),
        Resistance { from: Some(label), .. } => job.one_to_all(vertices.find(label)?),
        Resistance { all: true, .. } => job.all_pairs(),
        Resistance { sums: true, .. } => job.sums(),
        Resistance { total: true, .. } => job.total(),
        Resistance { kemeny: true, .. } => job.kemeny(),
        _ => job.one_pair(),
    }?;
    job.output.finish()
}

impl Job<'_> {
    fn one_pair(&mut self) -> Result<(), Failure> {
        let [u, v] = [0, 1].map(|end| self.vertices.find(&self.args.between[end]));
        let resistance = self.of_pairs(&[(u?, v?)])?[0];
        self.write_number(self.vertices.unit.resistance(resistance))
    }

    fn listed_pairs(&mut self, file: &Path) -> Result<(), Failure> {
        let read = |source| Reader::new().pairs(file, source, self.vertices.labels());
        let pairs = input::read(file, self.console, read)?.content;
        let resistances = self.of_pairs(&pairs)?;
        self.write_pairs(pairs.into_iter().zip(resistances))
    }

    fn one_to_all(&mut self, source: usize) -> Result<(), Failure> {
        let row = self.solve(|circuit| circuit.resistances_from(self.merged(source)))?;
        let targets = (0..self.vertices.count()).filter(|&target| target != source);
        let rows =
            Vec::from_iter(targets.map(|target| ((source, target), row[self.merged(target)])));
        self.write_pairs(rows.into_iter())
    }

    fn all_pairs(&mut self) -> Result<(), Failure> {
        let factor = solve(self.graph, None, self.console, |circuit| circuit.factor())?;
        let rows = factor.resistance_rows()?;
        let count = self.vertices.count();
        self.console.stage("writing", Some(count as u64));
        let table = self.begin_pairs()?;
        for source in 0..count {
            let row = rows.row(self.merged(source))?;
            for target in source + 1..count {
                self.write_pair(table, (source, target), row[self.merged(target)])?;
            }
            self.console.advance(1);
        }
        Ok(table.end(&mut self.output)?)
    }

    fn sums(&mut self) -> Result<(), Failure> {
        let sums = self.solve(|circuit| circuit.resistance_sums())?;
        let vertices = self.vertices;
        let rows = sums.into_iter().enumerate();
        let rows =
            rows.map(|(vertex, sum)| (vertices.label(vertex), vertices.unit.resistance(sum)));
        self.output.take_over(self.console);
        Ok(write_by_vertex(&mut self.output, self.style, "sum", rows)?)
    }

    fn total(&mut self) -> Result<(), Failure> {
        let total = self.solve(|circuit| circuit.kirchhoff_index())?;
        self.write_number(self.vertices.unit.resistance(total))
    }

    fn kemeny(&mut self) -> Result<(), Failure> {
        let steps = self.solve(|circuit| circuit.kemeny_constant())?;
        self.write_number(Figure::Float(steps))
    }

    fn of_pairs(&self, pairs: &[(usize, usize)]) -> Result<Vec<f64>, Failure> {
        let pairs = Vec::from_iter(pairs.iter().map(|&(u, v)| (self.merged(u), self.merged(v))));
        self.solve(|circuit| circuit.resistances(&pairs))
    }

    fn merged(&self, vertex: usize) -> usize {
        self.shorted.map_or(vertex, |shorted| shorted.vertices()[vertex])
    }

    fn solve<T>(
        &self,
        question: impl FnOnce(&Circuit<'_>) -> Result<T, ust::Error>,
    ) -> Result<T, Failure> {
        solve(self.graph, Some(&self.args.accuracy), self.console, question)
    }

    fn write_number(&mut self, number: Figure) -> Result<(), Failure> {
        self.output.take_over(self.console);
        Ok(writeln!(self.output, "{number}")?)
    }

    fn write_pairs(
        &mut self,
        rows: impl Iterator<Item = ((usize, usize), f64)>,
    ) -> Result<(), Failure> {
        let table = self.begin_pairs()?;
        for (pair, resistance) in rows {
            self.write_pair(table, pair, resistance)?;
        }
        Ok(table.end(&mut self.output)?)
    }

    fn begin_pairs(&mut self) -> std::io::Result<Table> {
        let table = Table { style: self.style, counter: None, values: &["resistance"] };
        self.output.take_over(self.console);
        table.begin(&mut self.output).map(|()| table)
    }

    fn write_pair(
        &mut self,
        table: Table,
        (u, v): (usize, usize),
        resistance: f64,
    ) -> std::io::Result<()> {
        let ends = [&*self.vertices.label(u), &*self.vertices.label(v)];
        table.row(&mut self.output, 0, ends, &[self.vertices.unit.resistance(resistance)])
    }
}
