# Formulas in the place of the names of columns.

# The settings with names in the place of any formulas. If `adjust_for` has terms that are no columns, the `data` gets
# those in the place of the columns that they are made of, and `covariates` says how to make them again.
with_formulas <- function(data, settings) {
  covariates <- NULL
  for (name in names(Filter(function(value) inherits(value, "formula"), settings))) {
    terms <- right_side(settings[[name]], name)
    if (all(vapply(lapply(attr(terms, "term.labels"), str2lang), is.name, NA))) {
      settings[name] <- list(if (length(all.vars(terms)) > 0) all.vars(terms))
    } else if (name == "adjust_for" && (is.data.frame(data) || is.matrix(data))) {
      frame <- stats::model.frame(terms, as.data.frame(data), na.action = stats::na.pass)
      covariates <- list(terms = attr(frame, "terms"), levels = stats::.getXlevels(terms, frame))
      covariates$columns <- intersect(all.vars(terms), colnames(data))
      settings[[name]] <- covariates$names <- colnames(regressors(covariates, data))
      data <- with_regressors(covariates, data)
    } else {
      refuse("this formula in `", name, "` can only add up the names of columns, as in `~ age + site`")
    }
  }
  list(data = data, settings = settings, covariates = covariates)
}

right_side <- function(formula, name) {
  if (length(formula) == 3 && !identical(formula[[2]], quote(.))) {
    refuse("the formula in `", name, "` must have no left side, as in `~ age + site`")
  }
  stats::terms(if (length(formula) == 3) formula[-2] else formula)
}

regressors <- function(covariates, data) {
  table <- as.data.frame(data)
  frame <- stats::model.frame(covariates$terms, table, na.action = stats::na.pass, xlev = covariates$levels)
  columns <- stats::model.matrix(covariates$terms, frame)
  columns[, attr(columns, "assign") > 0, drop = FALSE]
}

with_regressors <- function(covariates, data) {
  table <- as.data.frame(data)
  columns <- regressors(covariates, table)
  table <- table[!names(table) %in% covariates$columns]
  table[colnames(columns)] <- as.data.frame(columns)
  table
}
