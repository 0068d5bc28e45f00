// In a conflict, puts the other person's value into its input.

export default function takeValue(button) {
  button.addEventListener("click", () => {
    const input = button.form.querySelector(`#${button.dataset.for}`);
    const { value } = button;
    input.tomselect?.addOption({ value, text: button.dataset.label });
    if (input.tomselect) input.tomselect.setValue(value);
    else if (input.type === "checkbox") input.checked = value !== "";
    else input.value = value;
    input.dispatchEvent(new Event("change", { bubbles: true }));
  });
}
