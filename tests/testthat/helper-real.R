# The real studies as published, each as the arguments of scca() for its design.
# `find` gives the path of a file.

load_study <- function(find, file) {
  stored <- new.env()
  get(load(find(file), stored), stored)
}

microbiome_study <- function(find, folder, ..., genera = "genera.counts.tsv") {
  read <- function(file) {
    utils::read.delim(find(file.path(folder, file)), row.names = "Sample", check.names = FALSE)
  }
  list(x = read(genera), y = read("mtb.tsv"), data = read("metadata.tsv"), ...)
}

franzosa_study <- function(find, cohort = "") {
  read <- function(part) {
    file <- paste0("FRANZOSA_IBD_2019/FranzosaE_2019_", cohort, "Curated", part, ".RData")
    data.frame(load_study(find, file), row.names = "X")
  }
  list(
    x = read("SpeciesProfile"), y = read("Metabolome"), data = read("Metadata"),
    covariates = ~diseaseCat
  )
}

real_studies <- list(
  jacobs = function(find) {
    microbiome_study(
      find, "JACOBS_IBD_FAMILIES_2016",
      covariates = ~ Study.Group + Gender, subjects = ~Family_ID
    )
  },
  franzosa = franzosa_study,
  kostic = function(find) {
    microbiome_study(find, "KOSTIC_INFANTS_DIABETES_2015", covariates = ~Age, subjects = ~Subject)
  },
  kim = function(find) {
    microbiome_study(find, "KIM_ADENOMAS_2020", covariates = ~ Study.Group + Age + Gender)
  },
  liver = function(find) {
    liver <- load_study(find, "liver.toxicity.rda")
    list(
      x = liver$gene, y = liver$clinic, data = liver$treatment,
      covariates = ~ factor(Dose.Group) + factor(Time.Group)
    )
  },
  multidrug = function(find) {
    lines <- load_study(find, "multidrug.rda")
    list(x = lines$ABC.trans, y = lines$compound, covariates = lines$cell.line$Class)
  },
  aravo = function(find) with(load_study(find, "aravo.rda"), list(x = spe, y = env)),
  mice = function(find) load_study(find, "mice.RData")[c("x", "y")],
  nutrimouse = function(find) {
    mice <- load_study(find, "nutrimouse.rda")
    list(x = mice$gene, y = mice$lipid, covariates = data.frame(mice[c("diet", "genotype")]))
  },
  gbm = function(find) {
    gbm <- gbm_data(find("STATegRa_S1.rda"))
    list(x = gbm$genes, y = gbm$mirna, covariates = gbm$subtype)
  },
  sinha = function(find) microbiome_study(find, "SINHA_CRC_2016", genera = "genera.tsv"),
  breast = function(find) {
    read <- function(file) data.frame(load_study(find, file), row.names = "patient_id")
    genes <- read("gene_all.RData")
    list(x = genes[-(1:6)], y = read("mir_all.RData")[-(1:6)], data = genes[1:6], covariates = ~age)
  }
)

# Studies whose samples are near each other, on a map or in a pedigree.
near_real_studies <- list(
  mites = function(find) {
    files <- c(x = "mite.rda", y = "mite.env.rda", coordinates = "mite.xy.rda")
    lapply(files, load_study, find = find)
  },
  wheat = function(find) {
    wheat <- new.env()
    load(find("wheat.RData"), wheat)
    list(x = wheat$wheat.X, y = wheat$wheat.Y, kinship = wheat$wheat.A)
  }
)

# Seven assays in 51 samples of 17 women, with their sheet.
pregnancy_study <- function(find) {
  study <- load_study(find, "pregnancy.RData")
  tables <- lapply(split(study$feature_table, study$feature_metadata$featureType), t)
  list(tables = tables, data = study$sample_metadata)
}

run_scca <- function(study, ...) {
  x <- study$x
  y <- study$y
  scca(
    x, y,
    covariates = study$covariates, subjects = study$subjects, data = study$data, ...,
    coordinates = study$coordinates, kinship = study$kinship
  )
}
