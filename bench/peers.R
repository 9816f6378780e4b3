# One job in R. It prints the seconds that the job took, without R's start, and then the numbers to compare.
# usage: Rscript bench/peers.R JOB FILE
suppressMessages({
  library(data.table)
  library(survival)
})
setDTthreads(0)
grades <- c("AAA", "AA", "A", "BBB", "BB", "B", "CCC", "D")

# Each row lasts until the obligor's next, or until the file's last date. Times are whole days.
stays <- function(file) {
  rows <- fread(file)
  rows[, c("start", "from") := list(as.integer(date) - as.integer(min(date)), match(rating, grades))]
  setorder(rows, id, start)
  is_last <- rows$id != shift(rows$id, -1, fill = -1)
  rows[, stop := fifelse(is_last, max(start), shift(start, -1))]
  rows[, to := fifelse(is_last, NA_integer_, shift(from, -1))]
  rows[from < 8 & stop > start]
}

read_job <- function(file) {
  nrow(fread(file))
}

hazard_job <- function(file) {
  spells <- stays(file)[, list(time = max(stop) - min(start), event = max(to, 0L, na.rm = TRUE)), by = id]
  fit <- survfit(Surv(time, event == 8) ~ 1, spells)
  summary(fit, times = 5 * 365.25)$surv
}

aalen_johansen_job <- function(file) {
  rows <- stays(file)
  rows[, outcome := factor(fifelse(is.na(to) | to == from, 0L, to), 0:8)]
  rows[, state := factor(from, 1:8)]
  fit <- survfit(Surv(start, stop, outcome) ~ 1, rows, id = id, istate = state, p0 = diag(8)[4, ], se.fit = FALSE)
  summary(fit, times = 5 * 365.25)$pstate
}

regression_job <- function(file) {
  rows <- stays(file)
  rows[, c("start", "stop") := list(start - start[1], stop - start[1]), by = id]
  up <- coxph(Surv(start, stop, !is.na(to) & to < from) ~ leverage + sector, rows[from > 1])
  down <- coxph(Surv(start, stop, !is.na(to) & to > from) ~ leverage + sector, rows)
  c(coef(up)["leverage"], coef(down)["leverage"])
}

frailty_job <- function(file) {
  rows <- fread(file)
  rows[, c("time", "all") := list(factor(period), factor(1))]
  model <- events ~ offset(log(exposure)) + ar1(time + 0 | all)
  as.numeric(logLik(glmmTMB::glmmTMB(model, rows, family = poisson)))
}

# The posterior mean and standard deviation of eta, and the least effective sample size.
bayes_job <- function(file) {
  y <- as.matrix(fread(file)[, -c("date", "index")])
  # A centred lag, sensible starts and the glm module let JAGS mix as well as it can.
  text <- "model {
    for (t in 2:days) {
      shock[t] ~ dnorm(0, of_days)
      for (i in 1:names) { y[t, i] ~ dnorm(level + eta * lag[t - 1, i] + shock[t], of_errors) }
    }
    level ~ dnorm(0, 1e-8); eta ~ dnorm(0, 1e-4); of_days ~ dgamma(0.005, 0.005); of_errors ~ dgamma(0.005, 0.005)
    mu <- level - eta * centre
  }"
  data <- list(y = y, lag = y - mean(y), centre = mean(y), days = nrow(y), names = ncol(y))
  rjags::load.module("glm", quiet = TRUE)
  starts <- list(level = mean(y), eta = 1, of_days = 0.1, of_errors = 0.1)
  model <- rjags::jags.model(textConnection(text), data, starts, n.chains = 2, quiet = TRUE)
  update(model, 500, progress.bar = "none")
  draws <- rjags::coda.samples(model, c("mu", "eta", "of_days", "of_errors"), 2000, progress.bar = "none")
  eta <- unlist(draws[, "eta"])
  c(mean(eta), sd(eta), min(coda::effectiveSize(draws)))
}

arguments <- commandArgs(trailingOnly = TRUE)
job <- get(paste0(arguments[1], "_job"))
is_quick <- arguments[1] %in% c("read", "hazard", "frailty")
seconds <- numeric(if (is_quick) 5 else 1)
for (run in seq_along(seconds)) seconds[run] <- system.time(numbers <- job(arguments[2]))[["elapsed"]]
cat(format(c(median(seconds), numbers), digits = 15), "\n")
