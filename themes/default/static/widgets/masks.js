// In a many2many field with options: an option's tick makes its link, and a link that goes takes its ticks along.

export default function masks(group) {
  group.addEventListener("change", ({ target }) => {
    const [link, ...bits] = target.closest("[role=group]").querySelectorAll("[type=checkbox]");
    if (target !== link) link.checked ||= target.checked;
    else if (!link.checked) for (const bit of bits) bit.checked = false;
  });
}
