# R's values for the validation page: Rscript tests/docs/reference.R DATA_FOLDER > tests/docs/reference.csv
library(survival)
library(nlme)

read <- function(name) read.csv(file.path(commandArgs(TRUE)[1], paste0(name, ".csv")))
say <- function(set, values) cat(sprintf("%s,%s,%.10g\n", set, names(values), values), sep = "")
arrhenius <- function(celsius, use) (1 / (celsius + 273.15) - 1 / (use + 273.15)) / 8.617333262e-5
tight <- survreg.control(rel.tolerance = 1e-13, maxiter = 200)

# The covariates are zero at use conditions, so the intercept is the location there.
life <- function(set, fit, coefficients = character()) {
  use <- as.data.frame(as.list(c(x = 0, v = 0)))
  b10 <- predict(fit, use, type = "uquantile", p = 0.1, se.fit = TRUE)
  say(set, c(
    log_likelihood = fit$loglik[2], setNames(coef(fit)[-1], coefficients),
    b10 = exp(b10$fit[[1]]), b10_lower = exp(b10$fit[[1]] - qnorm(0.975) * b10$se.fit[[1]])
  ))
}

cat("set,quantity,value\n")
d <- read("bearingcage")
life("bearingcage", survreg(Surv(hours, event != "Censored") ~ 1, d, count, control = tight))
d <- transform(read("devicea"), x = arrhenius(celsius, 10))
life("devicea", survreg(Surv(hours, event != "Censored") ~ x, d, count, dist = "lognormal", control = tight),
     "activation_energy")
d <- transform(read("icdevice2"), x = arrhenius(celsius, 100), upper = ifelse(event == "Right", NA, upper))
life("icdevice2", survreg(Surv(lower, upper, type = "interval2") ~ x, d, count, dist = "lognormal", control = tight),
     "activation_energy")
d <- transform(read("tantalum"), x = arrhenius(celsius, 45), v = -log(volts / 35))
life("tantalum", survreg(Surv(hours, event != "Censored") ~ x + v, d, count, control = tight),
     c("activation_energy", "voltage_exponent"))

# A laser fails at a rise of 10%. The share failed by t is that of the paths above 10 at t.
d <- transform(read("gaaslaser"), t = hours / 1000)
fit <- lme(increase ~ t, random = ~ t | unit, d, method = "ML")
failed <- function(t) pnorm((sum(fixef(fit) * c(1, t)) - 10) / sqrt(drop(c(1, t) %*% getVarCov(fit) %*% c(1, t))))
age <- function(p) 1000 * uniroot(function(t) failed(t) - p, c(1, 20), tol = 1e-12)$root
say("gaaslaser", c(b10 = age(0.1), median = age(0.5)))
