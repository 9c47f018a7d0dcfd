(** Inequalities between quotients, and the probability of the high atom of a two-point law. *)

From Gaffke Require Export Events.

Lemma div_le a b c : 0 < b -> a <= c * b -> a / b <= c.
Proof. intros. apply Rmult_le_reg_r with b; [easy|]. now replace (a / b * b) with a by (field; lra). Qed.

Lemma le_div a b c : 0 < b -> c * b <= a -> c <= a / b.
Proof. intros. apply Rmult_le_reg_r with b; [easy|]. now replace (a / b * b) with a by (field; lra). Qed.

Lemma div_lt a b c : 0 < b -> a < c * b -> a / b < c.
Proof. intros. apply Rmult_lt_reg_r with b; [easy|]. now replace (a / b * b) with a by (field; lra). Qed.

Lemma lt_div a b c : 0 < b -> c * b < a -> c < a / b.
Proof. intros. apply Rmult_lt_reg_r with b; [easy|]. now replace (a / b * b) with a by (field; lra). Qed.

Lemma div_mul a b : 0 < b -> a / b * b = a.
Proof. intros. field. lra. Qed.

Lemma div_le_div a b c d : 0 < b -> 0 < d -> a * d <= c * b -> a / b <= c / d.
Proof. intros. apply div_le; [easy|]. replace (c / d * b) with (c * b / d) by (field; lra). now apply le_div. Qed.

Lemma div_lt_div a b c d : 0 < b -> 0 < d -> a * d < c * b -> a / b < c / d.
Proof. intros. apply div_lt; [easy|]. replace (c / d * b) with (c * b / d) by (field; lra). now apply lt_div. Qed.

Lemma chance_range a b : a < 1 < b -> 0 < chance a b < 1.
Proof. split; [apply lt_div | apply div_lt]; lra. Qed.

Lemma chance_mean a b : a < b -> (1 - chance a b) * a + chance a b * b = 1.
Proof. intros. unfold chance. field. lra. Qed.

Lemma chance_markov a b : 0 <= a < 1 -> 1 < b -> chance a b * b <= 1.
Proof. intros. pose proof (chance_range a b). pose proof (chance_mean a b). nra. Qed.

Lemma chance_antitone a b a' b' : a <= a' <= 1 -> 1 <= b <= b' -> a < b -> a' < b' -> chance a' b' <= chance a b.
Proof. intros. apply div_le_div; nra. Qed.
