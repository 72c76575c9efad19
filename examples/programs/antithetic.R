# Antithetic paths in R for an arithmetic Asian under Black-Scholes. It needs the package jsonlite.
known <- c("type", "spot", "rate", "dividend", "volatility", "asOf", "right", "strike", "monitoring", "maturity")
neutral <- list(notional = 1L, average = "arithmetic")

price <- function(model, contract, pairs) {
  others <- c(model, contract)[setdiff(names(c(model, contract)), known)]
  plain <- identical(others, neutral[names(others)]) || length(others) == 0
  dates <- contract$monitoring
  if (model$type != "black-scholes" || contract$type != "asian" || !plain || !is.numeric(dates)) {
    return(list(error = "it prices only a plain asian on evenly spaced dates, under black-scholes"))
  }
  dt <- contract$maturity / dates
  drift <- (model$rate - model$dividend - model$volatility^2 / 2) * dt
  noise <- up <- down <- 0
  for (date in seq_len(dates)) {
    noise <- noise + rnorm(pairs, sd = model$volatility * sqrt(dt))
    up <- up + exp(date * drift + noise)
    down <- down + exp(date * drift - noise)
  }
  side <- if (contract$right == "call") 1 else -1
  payoff <- function(total) pmax(side * (model$spot * total / dates - contract$strike), 0)
  means <- exp(-model$rate * contract$maturity) * (payoff(up) + payoff(down)) / 2
  list(estimate = mean(means), stdError = sd(means) / sqrt(pairs))
}

input <- file("stdin", "r")
while (length(line <- readLines(input, n = 1)) > 0) {
  run <- jsonlite::parse_json(line)
  set.seed(run$seed31)
  reply <- price(run$model, run$contract, run$estimator$pairs)
  writeLines(jsonlite::toJSON(reply, auto_unbox = TRUE, digits = NA))
  flush(stdout())
}
