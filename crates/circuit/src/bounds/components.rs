//! Strong components, by Kosaraju's two searches.

/// The component of each node. No edge leads to a component with a larger number.
pub(super) fn components(node_count: usize, edges: &[(u32, u32)]) -> Vec<usize> {
    let (mut after, mut before) = (vec![Vec::new(); node_count], vec![Vec::new(); node_count]);
    for &(from, to) in edges {
        after[from as usize].push(to as usize);
        before[to as usize].push(from as usize);
    }
    let (mut finished, mut seen, mut path) = (Vec::new(), vec![false; node_count], Vec::new());
    for root in 0..node_count {
        path.extend((!std::mem::replace(&mut seen[root], true)).then_some(root));
        while let Some(&node) = path.last() {
            match before[node].pop() {
                Some(next) => {
                    path.extend((!std::mem::replace(&mut seen[next], true)).then_some(next))
                }
                None => finished.extend(path.pop()),
            }
        }
    }
    let (mut numbers, mut count) = (vec![usize::MAX; node_count], 0);
    for root in finished.into_iter().rev() {
        let is_new = numbers[root] == usize::MAX;
        path.push(root);
        while let Some(node) = path.pop() {
            if numbers[node] == usize::MAX {
                numbers[node] = count;
                path.extend(&after[node]);
            }
        }
        count += usize::from(is_new);
    }
    numbers
}
