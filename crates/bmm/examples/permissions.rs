//! Who may do what, when roles inherit from roles: one closure and two products.

use cflreach_bmm::{BitMatrix, Error};

fn main() -> Result<(), Error> {
    let users = ["build-bot", "release-bot", "status-page"];
    let roles = ["reader", "writer", "maintainer"];
    let permissions = ["clone", "push", "publish"];

    let has_role = BitMatrix::from_pairs(users.len(), roles.len(), [(0, 1), (1, 2), (2, 0)])?;
    let inherits = BitMatrix::from_pairs(roles.len(), roles.len(), [(2, 1), (1, 0)])?;
    let grants = BitMatrix::from_pairs(roles.len(), permissions.len(), [(0, 0), (1, 1), (2, 2)])?;

    let may = has_role.multiply(&inherits.closure()?)?.multiply(&grants)?;
    for (row, user) in users.iter().enumerate() {
        let allowed: Vec<_> = may.row(row).map(|column| permissions[column]).collect();
        println!("{user}: {}", allowed.join(", "));
    }
    Ok(())
}
