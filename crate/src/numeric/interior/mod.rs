//! A primal-dual interior point method for sparse nonlinear programmes.
