(** First properties of K, and its closed forms. *)

From Gaffke Require Export Knots.

Lemma K_range x : 0 < K x <= 1.
Proof. split; [apply G_positive; lra | apply G_range]. Qed.

Lemma K_perm x y : Permutation x y -> K x = K y.
Proof. apply G_skip_perm. Qed.

Lemma K_swap a b x : K (a :: b :: x) = K (b :: a :: x).
Proof. apply K_perm. constructor. Qed.

Lemma K_below x y : Forall2 Rle x y -> K y <= K x.
Proof. intros H. apply (G_below x y H [0]). Qed.

Lemma K_antitone a b x : a <= b -> K (b :: x) <= K (a :: x).
Proof. auto using K_below, below_refl. Qed.

Lemma K_neutral x : K (1 :: x) = K x.
Proof. now rewrite K_G, G_swap, G_neutral. Qed.

Lemma K_ones x n : K (x ++ ones n) = K x.
Proof.
  rewrite (K_perm _ _ (Permutation_app_comm _ _)). induction n; [easy|]. simpl. now rewrite K_neutral.
Qed.

Lemma K_all_low x : Forall (fun v => v <= 1) x -> K x = 1.
Proof. intros. apply G_all_low. constructor; auto; lra. Qed.

Lemma K_nil : K [] = 1.
Proof. now apply K_all_low. Qed.

Lemma K_average a b x : a < b -> K (a :: b :: x) = chance a b * K (a :: x) + (1 - chance a b) * K (b :: x).
Proof. apply G_average_behind. Qed.

Lemma K_first v x : v * K (v :: x) = K x + (v - 1) * G (v :: x).
Proof. rewrite !K_G. pose proof (G_identity 0 v x). lra. Qed.

(** Raising an input by some factor lowers K by at most that factor. *)
Lemma K_scaling c b x : c <= b -> c * K (c :: x) <= b * K (b :: x).
Proof. intros. rewrite !K_first. pose proof (G_identity b c x). pose proof (G_range (b :: c :: x)). nra. Qed.

Lemma K_upper_product x : upper_orthant x -> K x * product x = 1.
Proof.
  induction 1 as [|v x Hv Hx IH]; simpl; [rewrite K_nil; lra|].
  enough (v * K (v :: x) = K x) by nra.
  rewrite K_first. destruct Hv as [Hv| <-]; [rewrite G_all_high by easy|]; lra.
Qed.

Lemma K_upper x : upper_orthant x -> K x = 1 / product x.
Proof. intros H. rewrite <- (K_upper_product x H) at 1. apply product_upper in H. field. lra. Qed.

Lemma K_one v : K [v] = 1 / Rmax 1 v.
Proof.
  unfold Rmax. destruct (Rle_dec 1 v).
  - rewrite K_upper by (constructor; auto). simpl. field. lra.
  - rewrite K_all_low by (constructor; auto; lra). lra.
Qed.

Lemma K_two_low a b : a <= 1 -> b <= 1 -> K [a; b] = 1.
Proof. auto using K_all_low. Qed.

Lemma K_two_mixed a b : a < 1 < b -> K [a; b] = 1 - (b - 1) ^ 2 / (b * (b - a)).
Proof. intros. rewrite K_average, !K_one, Rmax_left, Rmax_right by lra. unfold chance. field. lra. Qed.

Lemma K_two_high a b : 1 <= a -> 1 <= b -> K [a; b] = 1 / (a * b).
Proof. intros. rewrite K_upper by (unfold upper_orthant; auto). simpl. field. lra. Qed.
