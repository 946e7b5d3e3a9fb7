//! Pictures of a tree over its graph, or of a value on each edge, as SVG.

mod layout;

use std::io::{self, Write};

use ust_graph::{Edge, Graph};

use crate::console::Console;
use crate::input::Vertices;

const SIDE: f64 = 1000.0;
const MARGIN: f64 = 50.0;
const FONT: f64 = 13.0;

/// More faint edges than this would only make a grey patch, and more labels a heap.
pub const FAINT_EDGES: usize = 60_000;
const LABELLED_UP_TO: usize = 150;

/// From probability 0 to 1.
const RAMP: [[f64; 3]; 4] =
    [[222.0, 226.0, 232.0], [110.0, 180.0, 205.0], [40.0, 95.0, 170.0], [150.0, 25.0, 85.0]];

pub struct Picture<'a> {
    vertices: &'a Vertices,
    places: Vec<[f64; 2]>,
    size: [f64; 2],
    faint: Vec<Edge>,
    strong: Vec<Edge>,
    /// Ascending, so that the likelier edges lie on top.
    shaded: Vec<(Edge, f64)>,
    /// What the shades stand for.
    caption: &'static str,
}

impl<'a> Picture<'a> {
    pub fn of_edges(
        vertices: &'a Vertices,
        background: Option<&Graph>,
        edges: impl Iterator<Item = Edge>,
        console: &Console,
    ) -> Self {
        let strong = Vec::from_iter(edges);
        let background = background.filter(|graph| {
            graph.edge_count() <= FAINT_EDGES.max(4 * vertices.count())
                && !is_dense(graph.edge_count(), vertices.count())
        });
        let faint = Vec::from_iter(background.iter().flat_map(|graph| graph.edges()));
        let (places, size) =
            place(vertices, if faint.is_empty() { &strong } else { &faint }.iter(), console);
        Self { vertices, places, size, faint, strong, shaded: Vec::new(), caption: "" }
    }

    /// Edges shaded by values that are not negative.
    pub fn of_values(
        vertices: &'a Vertices,
        caption: &'static str,
        edges: impl Iterator<Item = (Edge, f64)>,
        console: &Console,
    ) -> Self {
        let mut shaded = Vec::from_iter(edges);
        shaded.sort_by(|a, b| a.1.total_cmp(&b.1));
        let shown = if is_dense(shaded.len(), vertices.count()) {
            8 * vertices.count()
        } else {
            FAINT_EDGES.max(4 * vertices.count())
        };
        if shaded.len() > shown {
            console.note(format_args!(
                "the picture shows the {shown} darkest of {} edges",
                shaded.len()
            ));
            shaded.drain(..shaded.len() - shown);
        }
        let (places, size) = place(vertices, shaded.iter().map(|(edge, _)| edge), console);
        Self { vertices, places, size, faint: Vec::new(), strong: Vec::new(), shaded, caption }
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let legend = if self.shaded.is_empty() { 0.0 } else { 40.0 };
        let width = (self.size[0] + 2.0 * MARGIN).max(10.0 * legend).ceil();
        let height = (self.size[1] + 2.0 * MARGIN + legend).ceil();
        let spacing = (self.size[0].max(20.0) * self.size[1].max(20.0)
            / self.places.len().max(1) as f64)
            .sqrt();
        let stroke = (spacing / 12.0).clamp(0.25, 3.0);
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" stroke-linecap="round" font-family="sans-serif" font-size="{FONT}">"#
        )?;
        writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
        self.lines(out, &self.faint, "#ccd2da", 0.45 * stroke)?;
        self.tree(out, spacing, stroke)?;
        for &(edge, probability) in &self.shaded {
            let shade = self.shade(probability);
            self.lines(out, &[edge], &colour(shade), stroke * (0.35 + 1.15 * shade))?;
        }
        writeln!(out, r##"<g fill="#16212e">"##)?;
        for (vertex, [x, y]) in self.places.iter().enumerate() {
            writeln!(
                out,
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="{:.2}"><title>{}</title></circle>"#,
                1.2 * stroke + 0.2,
                escaped(&self.vertices.label(vertex))
            )?;
        }
        if self.places.len() <= LABELLED_UP_TO {
            self.labels(out, width)?;
        }
        writeln!(out, "</g>")?;
        if !self.shaded.is_empty() {
            self.legend(out, height - 35.0)?;
        }
        writeln!(out, "</svg>")
    }

    /// Where the edges would cover much of the page, the longer ones are paler and thinner.
    fn tree(&self, out: &mut impl Write, spacing: f64, stroke: f64) -> io::Result<()> {
        const SHADES: [(&str, f64); 4] =
            [("#1f5fa8", 1.0), ("#5f93c9", 0.6), ("#a3c1e0", 0.35), ("#d3e0ee", 0.22)];
        let length = |edge: &Edge| {
            let ([x1, y1], [x2, y2]) = (self.places[edge.source], self.places[edge.target]);
            (x1 - x2).hypot(y1 - y2) / spacing
        };
        let crowded = self.strong.iter().map(length).sum::<f64>() * stroke / spacing
            > 0.25 * self.places.len() as f64;
        let class = |edge: &Edge| {
            if crowded { (length(edge).log2() as usize).min(SHADES.len() - 1) } else { 0 }
        };
        SHADES.iter().enumerate().rev().try_for_each(|(shade, (colour, share))| {
            self.lines(
                out,
                &Vec::from_iter(self.strong.iter().copied().filter(|edge| class(edge) == shade)),
                colour,
                share * stroke,
            )
        })
    }

    fn lines(
        &self,
        out: &mut impl Write,
        edges: &[Edge],
        colour: &str,
        width: f64,
    ) -> io::Result<()> {
        // Some viewers refuse a very long attribute.
        for run in edges.chunks(2000) {
            write!(out, r#"<path stroke="{colour}" stroke-width="{width:.2}" d=""#)?;
            for ([x1, y1], [x2, y2]) in
                run.iter().map(|edge| (self.places[edge.source], self.places[edge.target]))
            {
                write!(out, "M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}")?;
            }
            writeln!(out, r#""/>"#)?;
        }
        Ok(())
    }

    /// Puts each label at the first corner of its vertex where it covers no other label or vertex.
    fn labels(&self, out: &mut impl Write, page: f64) -> io::Result<()> {
        let mut taken =
            Vec::from_iter(self.places.iter().map(|&[x, y]| [x - 3.0, y - 3.0, x + 3.0, y + 3.0]));
        for (vertex, &[x, y]) in self.places.iter().enumerate() {
            let label = String::from_iter(self.vertices.label(vertex).chars().take(24));
            let length = 0.62 * FONT * label.chars().count() as f64;
            let corners = [
                (x + 5.0, y - 5.0),
                (x - 5.0 - length, y - 5.0),
                (x + 5.0, y + 4.0 + FONT),
                (x - 5.0 - length, y + 4.0 + FONT),
            ];
            let is_free = |a: &[f64; 4]| {
                a[0] > 0.0
                    && a[2] < page
                    && taken
                        .iter()
                        .all(|b| a[2] < b[0] || b[2] < a[0] || a[3] < b[1] || b[3] < a[1])
            };
            if let Some(frame @ [left, _, right, base]) = corners
                .iter()
                .map(|&(left, base)| [left, base - 0.8 * FONT, left + length, base])
                .find(is_free)
            {
                let (at, anchor) = if left < x { (right, "end") } else { (left, "start") };
                for halo in [r#" stroke="white" stroke-width="3" stroke-linejoin="round""#, ""] {
                    writeln!(
                        out,
                        r#"<text x="{at:.1}" y="{base:.1}" text-anchor="{anchor}"{halo}>{}</text>"#,
                        escaped(&label)
                    )?;
                }
                taken.push(frame);
            }
        }
        Ok(())
    }

    /// The ramp runs from 0 to the largest probability.
    fn shade(&self, probability: f64) -> f64 {
        self.shaded.last().map_or(0.0, |&(_, largest)| probability / largest.max(f64::MIN_POSITIVE))
    }

    fn legend(&self, out: &mut impl Write, y: f64) -> io::Result<()> {
        for step in 0..50 {
            writeln!(
                out,
                r#"<rect x="{}" y="{y}" width="5" height="10" fill="{}"/>"#,
                MARGIN + 4.0 * f64::from(step),
                colour(f64::from(step) / 49.0)
            )?;
        }
        let largest = self.shaded.last().map_or(1.0, |shaded| shaded.1);
        let largest =
            format!("{largest:.*}", (1.0 - largest.log10().floor()).clamp(2.0, 9.0) as usize);
        for (x, y, anchor, text) in [
            (0.0, y - 7.0, "start", self.caption),
            (0.0, y + 24.0, "start", "0"),
            (201.0, y + 24.0, "end", &largest),
        ] {
            writeln!(
                out,
                r#"<text x="{}" y="{y}" text-anchor="{anchor}">{text}</text>"#,
                MARGIN + x
            )?;
        }
        Ok(())
    }
}

fn is_dense(edges: usize, vertices: usize) -> bool {
    edges > 12 * vertices && 3 * edges > vertices * vertices
}

/// The file's coordinates or a layout of these edges, fitted to the page, and the size they take.
fn place<'e>(
    vertices: &Vertices,
    edges: impl Iterator<Item = &'e Edge>,
    console: &Console,
) -> (Vec<[f64; 2]>, [f64; 2]) {
    let mut places = vertices
        .places()
        .filter(|places| places.iter().any(|place| *place != places[0]))
        .unwrap_or_else(|| {
            console.stage("laying out", None);
            let edges = edges.map(|edge| (edge.source, edge.target, 1.0));
            let Ok(graph) = Graph::from_edges(vertices.count(), edges) else { return Vec::new() };
            console.forecast(
                "laying out the picture",
                layout::seconds(&graph),
                "; a file with coordinates needs none",
            );
            layout::layout(&graph)
        });
    let [low, high] = bounds(places.iter().copied());
    // Halving first keeps the widest coordinates from overflowing.
    let gap = |from: f64, to: f64| (to / 2.0 - from / 2.0).max(0.0);
    let extent = gap(low[0], high[0]).max(gap(low[1], high[1])).max(f64::MIN_POSITIVE);
    places.iter_mut().for_each(|place| {
        *place =
            [gap(low[0], place[0]), gap(place[1], high[1])].map(|gap| MARGIN + gap / extent * SIDE)
    });
    (places, [0, 1].map(|axis| gap(low[axis], high[axis]) / extent * SIDE))
}

fn bounds(places: impl Iterator<Item = [f64; 2]>) -> [[f64; 2]; 2] {
    places.fold([[f64::MAX; 2], [f64::MIN; 2]], |[low, high], [x, y]| {
        [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
    })
}

fn colour(shade: f64) -> String {
    let along = shade.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let stop = (along as usize).min(RAMP.len() - 2);
    let [r, g, b] = [0, 1, 2].map(|i| {
        (RAMP[stop][i] + (along - stop as f64) * (RAMP[stop + 1][i] - RAMP[stop][i])) as u8
    });
    format!("#{r:02x}{g:02x}{b:02x}")
}

/// XML allows no control characters, even escaped.
fn escaped(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
