# Makes data/scca_example.rda. Run it from the package's root.
set.seed(1)
simulated <- sccatest::scca_simulate(400, 60, 40, model = "A1", tau = 0.8)
samples <- sprintf("sample_%03d", 1:400)
scca_example <- Map(function(block, prefix) {
  dimnames(block) <- list(samples, paste0(prefix, seq_len(ncol(block))))
  round(block, 3)
}, simulated[c("x", "y")], c("gene_", "mirna_"))
save(scca_example, file = "data/scca_example.rda", compress = "xz")
