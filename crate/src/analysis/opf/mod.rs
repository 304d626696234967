//! AC optimal power flow.
