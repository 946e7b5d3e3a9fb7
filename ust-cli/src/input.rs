//! From the GRAPH argument to a graph with its labels.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use ndarray::{Array2, Axis};
use ust::{AnyGraph, LogGraph, NearGraph};
use ust_graph::io::{self, Labels, Loaded};
use ust_graph::sys::memory;
use ust_graph::{Components, Edge, Generator, Graph, Metric, Seed};

use crate::args::{Keep, Source, as_flag};
use crate::console::Console;
use crate::failure::Failure;
use crate::looks;
use crate::unit::{Figure, Unit};

/// What the output needs to know of the vertices.
pub struct Vertices {
    labels: Labels,
    coordinates: Option<Array2<f64>>,
    /// The vertices of the file that are left, if some were dropped.
    kept: Option<Vec<usize>>,
    /// Whether the graph is that of the kept points alone.
    has_other_ids: bool,
    pub unit: Unit,
    /// By id, if no floats hold the weights. The graph is then only their shape.
    ln_weights: Option<Arc<[f64]>>,
    /// What the graph was read as.
    pub layout: String,
}

/// A graph as it was read or generated.
pub struct Held {
    pub graph: AnyGraph,
    /// A hash of what it is computed from, if it is computed.
    pub recipe: u64,
    points: Option<(Array2<f64>, Metric)>,
}

impl Vertices {
    pub fn of<T>(loaded: Loaded<T>, source: &Source) -> (T, Self) {
        let unit = Unit { ln: loaded.ln_unit, logs: source.log_weights };
        (
            loaded.content,
            Self {
                labels: loaded.labels,
                coordinates: loaded.coordinates,
                kept: None,
                has_other_ids: false,
                unit,
                ln_weights: loaded.ln_weights.map(Arc::from),
                layout: loaded.layout,
            },
        )
    }

    /// The graph that was read, with its logarithms if no floats hold its weights.
    pub fn weighing(&self, graph: impl Into<AnyGraph>) -> Result<AnyGraph, Failure> {
        let graph = graph.into();
        let Some(ln_weights) = &self.ln_weights else { return Ok(graph) };
        Ok(LogGraph::new(graph.stored()?, ln_weights.clone())?.into())
    }

    /// An edge's weight as the user writes it.
    #[inline]
    pub fn weight(&self, edge: Edge) -> Figure {
        match &self.ln_weights {
            Some(logs) => self.unit.ln_weight(logs[edge.id]),
            None => self.unit.weight(edge.weight),
        }
    }

    /// The id that an edge has in the file.
    #[inline]
    pub fn id(&self, edge: Edge) -> usize {
        if !self.has_other_ids {
            return edge.id;
        }
        ust_graph::pair_id(
            self.labels.count(),
            self.in_file(edge.source),
            self.in_file(edge.target),
        )
    }

    /// For writing a graph on these of its vertices, in this order.
    pub fn only(self, kept: Vec<usize>) -> Self {
        Self { kept: Some(kept.into_iter().map(|vertex| self.in_file(vertex)).collect()), ..self }
    }

    pub fn groups(&self, groups: &[Vec<String>]) -> Result<Vec<Vec<usize>>, Failure> {
        groups.iter().map(|group| group.iter().map(|label| self.find(label)).collect()).collect()
    }

    pub fn count(&self) -> usize {
        self.kept.as_ref().map_or(self.labels.count(), Vec::len)
    }

    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    pub fn label(&self, vertex: usize) -> Cow<'_, str> {
        self.labels.get(self.in_file(vertex))
    }

    pub fn find(&self, label: &str) -> Result<usize, Failure> {
        let found = self.labels.search(label).and_then(|vertex| {
            self.kept.as_ref().map_or(Some(vertex), |kept| kept.binary_search(&vertex).ok())
        });
        if found.is_none() && self.labels.search(label).is_some() {
            let fault =
                format!("{label:?} is outside the largest component; --components all keeps it");
            return Err(Failure::Input(fault));
        }
        let example = (self.count() > 0).then(|| format!("; its first is {:?}", self.label(0)));
        found.ok_or_else(|| {
            Failure::Input(format!(
                "the graph has no vertex {label:?}{}",
                example.unwrap_or_default()
            ))
        })
    }

    pub fn places(&self) -> Option<Vec<[f64; 2]>> {
        let coordinates = self.coordinates.as_ref()?;
        Some(
            (0..self.count())
                .map(|vertex| [0, 1].map(|axis| coordinates[(self.in_file(vertex), axis)]))
                .collect(),
        )
    }

    pub fn disconnected(&self, components: &Components) -> Failure {
        let largest = components.sizes().zip(components.first_vertices()).take(5);
        let largest = Vec::from_iter(
            largest.map(|(size, vertex)| format!("{size} vertices with {:?}", self.label(vertex))),
        );
        Failure::Input(format!(
            "the graph has {} components, so it has no spanning tree. The largest have {}. \
             Give --components largest, or --components all for a tree in each",
            components.count(),
            largest.join(", ")
        ))
    }

    fn in_file(&self, vertex: usize) -> usize {
        self.kept.as_ref().map_or(vertex, |kept| kept[vertex])
    }
}

fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// Opens a file or standard input, reads it, and prints its notes.
pub fn read<T>(
    path: &Path,
    console: &Console,
    read: impl FnOnce(Box<dyn Read>) -> Result<Loaded<T>, io::Error>,
) -> Result<Loaded<T>, Failure> {
    let name = name(path);
    let (source, length): (Box<dyn Read>, _) = if path == Path::new("-") {
        (Box::new(std::io::stdin()), None)
    } else {
        let file = File::open(path).map_err(|error| Failure::at(&name, error))?;
        let length = file.metadata().ok().map(|found| found.len()).filter(|&length| length > 0);
        (Box::new(file), length)
    };
    console.stage("reading", length);
    let loaded = read(Box::new(console.watch(source)))
        .map_err(|error| Failure::at(&name, error.worded(as_flag)))?;
    loaded.messages.iter().for_each(|note| console.note(note.worded(as_flag)));
    Ok(loaded)
}

impl Source {
    /// A file of that name comes first.
    pub fn generator(&self) -> Result<Option<Generator>, Failure> {
        let is_family = |text: &&str| {
            text.split_once(':').is_some_and(|(family, _)| {
                family.len() > 1 && family.chars().all(char::is_alphabetic)
            })
        };
        let Some(text) = self.graph.to_str().filter(is_family).filter(|_| !self.graph.exists())
        else {
            return Ok(None);
        };
        if self.as_arcs {
            return Err(Failure::Usage(
                "a generated graph has no direction, so --directed needs a file".into(),
            ));
        } else if self.options() != io::Reader::new() || self.kernel.is_some() {
            return Err(Failure::Usage(
                "the options for reading a file do not apply to a generated graph".into(),
            ));
        }
        text.parse().map(Some).map_err(|error| {
            Failure::at(format_args!("{text} is neither a file nor a family of graphs"), error)
        })
    }

    /// The graph, without storing the edges if they can be computed.
    pub fn held(&self, console: &Console) -> Result<(Held, Vertices), Failure> {
        if let Some(generator) = self.generator()? {
            return generated(&generator, console);
        }
        if self.kernel.is_none() {
            let loaded =
                read(&self.graph, console, |source| self.reader().graph(&self.graph, source))?;
            let (graph, vertices) = Vertices::of(loaded, self);
            memory::check("this graph", memory::graph_bytes(graph.vertex_count(), 0.0))?;
            return Ok((Held::from(graph), vertices));
        }
        let loaded =
            read(&self.graph, console, |source| self.options().points(&self.graph, source))?;
        let metric = loaded.metric;
        let (points, vertices) = Vertices::of(loaded, self);
        self.of_points(points, metric, vertices, console)
    }

    fn of_points(
        &self,
        points: Array2<f64>,
        metric: Metric,
        mut vertices: Vertices,
        console: &Console,
    ) -> Result<(Held, Vertices), Failure> {
        let kernel = self.kernel.expect("points come with a kernel");
        let centred = kernel.centred_graph(points.view(), metric, self.power.unwrap_or(1.0)).map_err(|error| match error {
            ust_graph::Error::CoincidentPoints { first, second } => Failure::Input(format!(
                "{}: points {} and {} coincide, so their inverse distance is infinite; remove one, or give --kernel gaussian:H",
                self.graph.display(),
                vertices.label(first),
                vertices.label(second)
            )),
            other => Failure::at(self.graph.display(), other),
        })?;
        vertices.unit.ln = centred.ln_unit;
        if centred.is_cut {
            console.note("the kernel's weights span too much for 64-bit floats, and underflow cuts the graph; a larger H or a smaller --power would keep it whole");
        } else if centred.ln_unit != 0.0 {
            console.note("the kernel's weights would overflow or underflow, so they were centred; results are in the true units");
        }
        let checksum = points.iter().fold(
            Seed::new(0).purpose(&format!("{kernel:?} {metric:?} {:?}", self.power)),
            |sum, x| sum.index(x.to_bits()),
        );
        Ok((
            Held {
                graph: looks::shown(centred.graph, console).into(),
                recipe: checksum.bits(),
                points: Some((points, metric)),
            },
            vertices,
        ))
    }

    pub fn stored(&self, console: &Console) -> Result<(Graph, Vertices), Failure> {
        let (held, vertices) = self.nonempty(console)?;
        Ok((held.store(console)?, vertices))
    }

    /// The same, with only the pairs that matter if they are those of many points.
    pub fn near(&self, console: &Console) -> Result<(NearGraph, Vertices), Failure> {
        let (held, vertices) = self.nonempty(console)?;
        console.stage("computing the edges", None);
        Ok((NearGraph::new(&held.graph).map_err(unstorable)?, vertices))
    }

    /// The graph for a law on trees: whole, or its largest component. With `keeps_ids`, its ids are the file's.
    /// Otherwise [`Vertices::id`] gives those.
    pub fn kept(
        &self,
        keep: Option<Keep>,
        keeps_ids: bool,
        console: &Console,
    ) -> Result<(AnyGraph, Vertices), Failure> {
        let (held, vertices) = self.nonempty(console)?;
        let (graph, vertices) = match keep {
            Some(Keep::Largest) => self.largest(held, vertices, keeps_ids, console)?,
            _ => (held.graph, vertices),
        };
        Ok((vertices.weighing(graph)?, vertices))
    }

    fn nonempty(&self, console: &Console) -> Result<(Held, Vertices), Failure> {
        let (held, vertices) = self.held(console)?;
        if vertices.count() == 0 {
            return Err(Failure::at(name(&self.graph), "the graph has no vertices"));
        }
        Ok((held, vertices))
    }

    fn largest(
        &self,
        held: Held,
        vertices: Vertices,
        keeps_ids: bool,
        console: &Console,
    ) -> Result<(AnyGraph, Vertices), Failure> {
        console.stage("computing the edges", None);
        let whole = held.graph;
        let components = whole.components().map_err(unstorable)?;
        if components.count() == 1 {
            return Ok((whole, vertices));
        }
        let kept =
            Vec::from_iter((0..whole.vertex_count()).filter(|&vertex| components.of(vertex) == 0));
        console.note(format_args!(
            "the largest of {} components has {} of the {} vertices",
            components.count(),
            kept.len(),
            whole.vertex_count()
        ));
        if let Some((points, metric)) = held.points.filter(|_| !keeps_ids) {
            let points = points.select(Axis(0), &kept);
            let vertices = Vertices { kept: Some(kept), has_other_ids: true, ..vertices };
            return self
                .of_points(points, metric, vertices, console)
                .map(|(held, vertices)| (held.graph, vertices));
        }
        let graph = whole.stored().map_err(unstorable)?;
        let mut numbers = vec![None; graph.vertex_count()];
        kept.iter().enumerate().for_each(|(number, &vertex)| numbers[vertex] = Some(number));
        // An edge that is dropped keeps its place as a loop, so that ids stay the file's.
        let records = (0..graph.id_bound()).filter_map(|id| graph.edge(id));
        let edges = records.map(|edge| {
            numbers[edge.source]
                .zip(numbers[edge.target])
                .map_or((0, 0, 0.0), |(u, v)| (u, v, edge.weight))
        });
        Ok((
            Graph::from_edges(kept.len(), edges)?.into(),
            Vertices { kept: Some(kept), ..vertices },
        ))
    }
}

pub fn generated(generator: &Generator, console: &Console) -> Result<(Held, Vertices), Failure> {
    console.stage("generating", None);
    let graph = AnyGraph::generate(generator)?;
    let vertices = Vertices {
        labels: Labels::numbered(0, graph.vertex_count()),
        coordinates: generator.coordinates(),
        kept: None,
        has_other_ids: false,
        unit: Unit::default(),
        ln_weights: None,
        layout: "generated".into(),
    };
    let recipe = Seed::new(0).purpose(&format!("{generator:?}")).bits();
    Ok((Held { graph, recipe, points: None }, vertices))
}

impl Held {
    pub fn store(self, console: &Console) -> Result<Graph, Failure> {
        console.stage("computing the edges", None);
        let stored = self.graph.stored().map_err(unstorable)?;
        drop(self);
        Ok(Arc::unwrap_or_clone(stored))
    }

    /// Ranks compare this, to be sure that they have one graph.
    pub fn checksum(&self) -> u64 {
        let add = |sum: Seed, edge: Edge| {
            sum.index(edge.source as u64).index(edge.target as u64).index(edge.weight.to_bits())
        };
        match &self.graph {
            AnyGraph::Stored(graph) => graph.edges().fold(Seed::new(0), add).bits(),
            AnyGraph::Share(share) => share.checksum(),
            _ => self.recipe,
        }
    }
}

impl<G: Into<AnyGraph>> From<G> for Held {
    fn from(graph: G) -> Self {
        Self { graph: graph.into(), recipe: 0, points: None }
    }
}

/// Adds the way out to a refusal to store a computed graph.
pub fn unstorable(error: ust::Error) -> Failure {
    let advice = match error {
        ust::Error::Graph(ust_graph::Error::Memory { task: "storing the graph", .. }) => {
            "; the one best tree, and a sample by the default method with no constraints or root weight, need no such memory"
        }
        _ => "",
    };
    Failure::Input(format!("{error}{advice}"))
}
