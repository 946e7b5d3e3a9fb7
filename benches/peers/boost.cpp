// Boost's Wilson on its compressed sparse row graph. Usage: boost WORKLOAD SECONDS [directed]
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/random_spanning_tree.hpp>
#include <boost/random/mersenne_twister.hpp>

#include "timing.hpp"

struct Arc {
    double weight;
};
using Graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, Arc>;

int main(int count, char **arguments) {
    const bool directed = count > 3;
    const Workload workload(arguments[1]);
    Stopwatch watch;
    std::vector<std::pair<std::size_t, std::size_t>> ends;
    std::vector<Arc> arcs;
    ends.reserve(2 * workload.ends.size());
    arcs.reserve(2 * workload.ends.size());
    for (std::size_t edge = 0; edge < workload.ends.size(); ++edge) {
        const auto [u, v] = workload.ends[edge];
        ends.emplace_back(u, v);
        if (!directed) ends.emplace_back(v, u);
        arcs.resize(ends.size(), Arc{workload.weights[edge]});
    }
    const Graph graph(boost::edges_are_unsorted_multi_pass, ends.begin(), ends.end(), arcs.begin(), workload.vertices);

    boost::mt19937 generator(1);
    std::vector<Graph::vertex_descriptor> parents(workload.vertices);
    const auto options = boost::predecessor_map(parents.data());
    report(watch.seconds(), std::stod(arguments[2]), [&] {
        if (workload.weighted) {
            boost::random_spanning_tree(graph, generator, options.weight_map(get(&Arc::weight, graph)));
        } else {
            boost::random_spanning_tree(graph, generator, options);
        }
    });
}
