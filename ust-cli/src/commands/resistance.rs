use std::io::Write;
use std::path::Path;

use laplacian_sparsify::{kemeny_constant, resistances_within};
use ust_graph::Graph;
use ust_graph::io::Reader;

use super::solving::{SKETCH, factor, sketcher};
use super::{check_distinct, without_advice};
use crate::args::Resistance;
use crate::console::Console;
use crate::failure::Failure;
use crate::input::{self, Vertices};
use crate::output::Output;
use crate::table::{Style, Table, write_by_vertex};
use crate::unit::Figure;

struct Job<'a> {
    args: &'a Resistance,
    graph: &'a Graph,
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
    let (graph, vertices) = &args.source.stored(console)?;
    let mut job = Job { args, graph, vertices, style, output, console };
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
        let pairs = (0..self.graph.vertex_count()).map(|target| (source, target));
        let row = match sketcher(&self.args.accuracy, self.console) {
            Some(sketcher) => sketcher.resistances(self.graph, &Vec::from_iter(pairs.clone()))?,
            None => factor(self.graph, SKETCH, self.console)?.resistance_rows()?.row(source)?,
        };
        self.write_pairs(pairs.zip(row).filter(|&((u, v), _)| u != v))
    }

    fn all_pairs(&mut self) -> Result<(), Failure> {
        let factor = factor(self.graph, "", self.console)?;
        let (rows, count) = (factor.resistance_rows()?, self.graph.vertex_count());
        self.console.stage("writing", Some(count as u64));
        let table = self.begin_pairs()?;
        for source in 0..count {
            for (target, resistance) in rows.row(source)?.into_iter().enumerate().skip(source + 1) {
                self.write_pair(table, (source, target), resistance)?;
            }
            self.console.advance(1);
        }
        Ok(table.end(&mut self.output)?)
    }

    fn sums(&mut self) -> Result<(), Failure> {
        let (sums, vertices) =
            (factor(self.graph, "", self.console)?.resistance_sums(), self.vertices);
        let rows = sums.into_iter().enumerate();
        let rows =
            rows.map(|(vertex, sum)| (vertices.label(vertex), vertices.unit.resistance(sum)));
        self.output.take_over(self.console);
        Ok(write_by_vertex(&mut self.output, self.style, "sum", rows)?)
    }

    fn total(&mut self) -> Result<(), Failure> {
        let total = factor(self.graph, "", self.console)?.kirchhoff_index();
        self.write_number(self.vertices.unit.resistance(total))
    }

    fn kemeny(&mut self) -> Result<(), Failure> {
        self.console.stage("eliminating", None);
        let steps = kemeny_constant(self.graph).map_err(|error| without_advice(&error, ""))?;
        self.write_number(Figure::Float(steps))
    }

    fn of_pairs(&self, pairs: &[(usize, usize)]) -> Result<Vec<f64>, Failure> {
        if let Some(sketcher) = sketcher(&self.args.accuracy, self.console) {
            return Ok(sketcher.resistances(self.graph, pairs)?);
        }
        self.console.stage("solving", None);
        match resistances_within(self.graph, pairs)? {
            Some(found) => Ok(found),
            None => Ok(factor(self.graph, SKETCH, self.console)?.resistances(pairs)?),
        }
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
